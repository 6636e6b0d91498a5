package imports

import (
	"regexp"
	"slices"
	"strings"

	"latchkey/internal/web/console/site"
	"latchkey/internal/web/upload"
)

// control is one of the settings that say what a file cannot say for itself.
type control struct {
	// Name is the form's field, and the command line's flag.
	Name, Label, Value string
	// Options are nil for a text, whose Example is its placeholder.
	Options []option
	Example string
	// Cause is what the reading said that this control would settle.
	Cause string
}

// Choices are the options to answer a question with.
func (c control) Choices() []option { return c.Options[min(1, len(c.Options)):] }

func (page *previewPage) controls() []control {
	set := page.Typed.Settings
	sources := []option{{Text: "Recognise it"}}
	for _, source := range page.Sources {
		sources = append(sources, option{Value: source.Name, Text: strings.TrimSuffix(site.Sentence(source.Title), ".")})
	}
	sources = append(sources,
		option{Value: upload.GuessReservations, Text: "Other reservations: guess from the columns"},
		option{Value: upload.GuessPayments, Text: "Other payments: guess from the columns"})
	if page.Typed.ShownSource == upload.Corrected {
		sources = slices.Insert(sources, 0, option{Value: upload.Corrected, Text: "My corrected mapping"})
	}
	all := []control{
		{Name: "source", Label: "Read as", Value: set.Source, Options: sources},
		{Name: "date-order", Label: "Date order", Value: set.DateOrder, Options: []option{
			{Text: "As the file shows"}, {Value: "dmy", Text: "Day first: 03/04 is 3 April"}, {Value: "mdy", Text: "Month first: 03/04 is 4 March"},
		}},
		{Name: "decimal", Label: "Decimal mark", Value: set.Decimal, Options: []option{
			{Text: "As the file shows"}, {Value: "point", Text: "Point: 1,250.00"}, {Value: "comma", Text: "Comma: 1.250,00"},
		}},
		{Name: "currency", Label: "Currency", Value: set.Currency, Example: "If unstated, such as EUR"},
		{Name: "timezone", Label: "Time zone", Value: set.Timezone, Example: "UTC, or such as Europe/Lisbon"},
		{Name: "encoding", Label: "Encoding", Value: set.Encoding, Example: "Detected, or such as windows-1250"},
	}
	if len(page.Sheets) > 1 {
		sheets := []option{{Text: "The first with events"}}
		for _, name := range page.Sheets {
			sheets = append(sheets, option{Value: name, Text: name})
		}
		all = slices.Insert(all, 1, control{Name: "sheet", Label: "Sheet", Value: set.Sheet, Options: sheets})
	}
	for _, c := range all {
		choose(c.Options, c.Value)
	}
	return all
}

// addControls turns each message that names a flag into a question, with that flag's control.
func (page *previewPage) addControls() {
	messages, asked := slices.Concat([]string{page.Broken}, page.Warnings, page.Refusals), map[string]bool{}
	for _, c := range page.controls() {
		i := slices.IndexFunc(messages, func(message string) bool { return strings.Contains(message, "--"+c.Name) })
		switch {
		case i >= 0 && c.Name != "source":
			c.Cause, asked[messages[i]] = site.Sentence(withoutFlags(messages[i])), true
		case c.Name == "sheet" && c.Value == "" && len(page.Shapes) == 0:
			c.Cause = "The workbook has several sheets. Choose the one with the rows to import."
		default:
			page.Rest = append(page.Rest, c)
			continue
		}
		page.Questions = append(page.Questions, c)
	}
	if !asked[page.Broken] {
		page.Fault = withoutFlags(page.Broken)
	}
	for _, warning := range page.Warnings {
		if !asked[warning] {
			page.Notices = append(page.Notices, withoutFlags(warning))
		}
	}
}

var (
	// flagAdvice is the end of a message, where it says which flag to give.
	flagAdvice = regexp.MustCompile(`[:;] (?:[^:;]*, (?:or )?)?give --.*$`)
	flagNames  = strings.NewReplacer(
		"--date-order dmy", "dates with the day first", "--date-order mdy", "dates with the month first",
		"--decimal point", "a decimal point", "--decimal comma", "a decimal comma", "--source ", "reading it as ",
	)
)

// withoutFlags rewords a message that was written for the command line.
func withoutFlags(message string) string {
	return flagNames.Replace(flagAdvice.ReplaceAllString(message, ""))
}
