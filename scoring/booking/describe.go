package booking

// Describe returns what a flag means, or "" for a name that is no flag's.
func Describe(flag string) string {
	if i := ruleIndex(flag); i >= 0 {
		return rules[i].description
	}
	return ""
}
