package report

// Cell returns text as a CSV file must hold it, for a spreadsheet not to run it as a formula.
func Cell(text string) string { return asText(text) }
