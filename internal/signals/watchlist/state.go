package watchlist

import (
	"regexp"
	"strings"
)

// AllStates stands, among a list's states, for every one of the United States.
const AllStates = "US"

// unitedStates has each code before its name, as ISO 3166-2:US does.
const unitedStates = "AL ALABAMA,AK ALASKA,AZ ARIZONA,AR ARKANSAS,CA CALIFORNIA,CO COLORADO,CT CONNECTICUT,DE DELAWARE,FL FLORIDA," +
	"GA GEORGIA,HI HAWAII,ID IDAHO,IL ILLINOIS,IN INDIANA,IA IOWA,KS KANSAS,KY KENTUCKY,LA LOUISIANA,ME MAINE,MD MARYLAND," +
	"MA MASSACHUSETTS,MI MICHIGAN,MN MINNESOTA,MS MISSISSIPPI,MO MISSOURI,MT MONTANA,NE NEBRASKA,NV NEVADA,NH NEW HAMPSHIRE," +
	"NJ NEW JERSEY,NM NEW MEXICO,NY NEW YORK,NC NORTH CAROLINA,ND NORTH DAKOTA,OH OHIO,OK OKLAHOMA,OR OREGON,PA PENNSYLVANIA," +
	"RI RHODE ISLAND,SC SOUTH CAROLINA,SD SOUTH DAKOTA,TN TENNESSEE,TX TEXAS,UT UTAH,VT VERMONT,VA VIRGINIA,WA WASHINGTON," +
	"WV WEST VIRGINIA,WI WISCONSIN,WY WYOMING,DC DISTRICT OF COLUMBIA,AS AMERICAN SAMOA,GU GUAM,MP NORTHERN MARIANA ISLANDS," +
	"PR PUERTO RICO,VI VIRGIN ISLANDS"

var subdivisionPattern = regexp.MustCompile(`^[A-Z]{2}-[A-Z0-9]{1,3}$`)

// StateFormat says what [ParseState] takes.
const StateFormat = "a US state, like CA or California, or an ISO 3166-2 code, like US-CA or CA-ON"

// ParseState returns a state's ISO 3166-2 code, or "" if the text is none.
func ParseState(text string) string {
	text = strings.ToUpper(FullName(text))
	if !strings.HasPrefix(text, "US-") && subdivisionPattern.MatchString(text) {
		return text
	}
	text = strings.TrimPrefix(text, "US-")
	for state := range strings.SplitSeq(unitedStates, ",") {
		if code, name, _ := strings.Cut(state, " "); text == code || text == name {
			return "US-" + code
		}
	}
	return ""
}
