package portal

// OtherPurpose is the one that needs a note.
const OtherPurpose = "other"

// Purpose is one answer to [PurposeOfStay].
type Purpose struct{ Code, Label string }

// Purposes lists those that a guest chooses from.
func Purposes() []Purpose {
	return []Purpose{
		{"leisure", "Holiday or short break"},
		{"business", "Work or study"},
		{"visit", "Visiting family or friends"},
		{"event", "An event or celebration"},
		{"relocation", "Moving or between homes"},
		{OtherPurpose, "Something else"},
	}
}
