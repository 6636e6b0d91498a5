package velocity

// LinkKeys returns the keys of the links that [State.Links] would, and reads nothing.
func (f *File) LinkKeys() (keys []string) {
	for _, id := range f.journal.links[max(len(f.journal.links)-maxLinks, 0):] {
		keys = append(keys, string(id))
	}
	return keys
}
