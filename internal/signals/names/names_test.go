package names_test

import (
	"strings"
	"testing"

	"pgregory.net/rapid"

	"latchkey/internal/signals/names"
)

func TestWordsAreSmallLatinLetters(t *testing.T) {
	for name, want := range map[string]string{
		"  José  NÚÑEZ-García ": "jose nunez garcia", "Jose\u0301": "jose", "Strauß, Søren": "strauss soren", "Łukasz Đorđević": "lukasz dordevic",
		"O'Brien O’Neil D´Arcy": "obrien oneil darcy", "Jo\u200bhn\u00a0Ｓｍｉｔｈ": "john smith", "İSMAİL Işık": "ismail isik",
		"Сергей Васильев": "sergei vasilev", "Γιώργος Παπαδόπουλος": "giorgos papadopoulos", "Nguyễn Văn Đức": "nguyen van duc",
		"王伟": "wang wei", "Əliyev": "aliyev", "ERIKSSON<<ANNA<MARIA": "eriksson anna maria", "— © 🙂 \xff": "",
	} {
		if got := strings.Join(names.Words(name), " "); got != want {
			t.Errorf("%q: got %q, want %q", name, got, want)
		}
	}
}

func TestOnePersonsNamesAreTheSame(t *testing.T) {
	for _, pair := range [][2]string{
		{"Anna Eriksson", "ERIKSSON, ANNA MARIA"},
		{"Jürgen Müller", "MUELLER JUERGEN"},
		{"Jürgen Müller", "MULLER JURGEN"},
		{"Åse Sørensen", "SOERENSEN AASE"},
		{"Iñaki Peña", "PENXXA INXXAKI"},
		{"Sean O'Brien", "O BRIEN SEAN"},
		{"Mary-Jane Watson", "WATSON MARYJANE"},
		{"Maria de la Cruz", "DELACRUZ MARIA"},
		{"Jan van der Berg", "Jan Berg"},
		{"Dr. John A. Smith", "SMITH JOHN ADAM"},
		{"Jonh Smith", "John Smith"},
		{"Jon Smith", "John Smith"},
		{"Peter Johnsen", "Peter Johnson"},
		{"Сергей Иванов", "IVANOV SERGEY"},
		{"Xiaoming Li", "LI XIAO MING"},
		{"Sukarno", "SUKARNO"},
		{"Ben Le", "LE BEN MINH"},
		{"Le Van Minh", "MINH VAN LE"},
		{"Juan García", "GARCIA LOPEZ JUAN CARLOS"},
		{"Alexandra Wolfeschlegelsteinhausen", "WOLFESCHLEGELSTEINHAUSEN ALEX"},
	} {
		if !names.Same(pair[0], pair[1]) || !names.Same(pair[1], pair[0]) {
			t.Errorf("%q and %q are told apart", pair[0], pair[1])
		}
	}
}

func TestARelativeIsNotTheSame(t *testing.T) {
	for _, pair := range [][2]string{
		{"John Smith", "Jane Smith"},
		{"Mark Smith", "Mary Smith"},
		{"Mario Rossi", "Maria Rossi"},
		{"Daniel Weber", "Daniela Weber"},
		{"Jason Lee", "Mason Lee"},
		{"Juan García López", "Pedro García López"},
		{"John Paul Smith", "John Peter Smith"},
		{"J Smith", "Jane Smith"},
		{"Smith", "John Smith"},
		{"Alex Stone", "Alexandra Stone"},
		{"John Smith Jr", "John Smith Sr"},
		{"Jan van der Berg", "Piet van der Berg"},
		{"van der Berg", "Piet van der Berg"},
		{"Ben Smith", "Tom Smith"},
		{"", ""},
		{"-", "John"},
		{"Ben Adam Smith", "Tom Adam Smith"},
	} {
		if names.Same(pair[0], pair[1]) || names.Same(pair[1], pair[0]) {
			t.Errorf("%q and %q are taken for one", pair[0], pair[1])
		}
	}
}

func TestOrderDoesNotMatter(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		words := rapid.SliceOfN(rapid.StringMatching(`[a-zéøü]{5,9}`), 2, 12).Draw(t, "words")
		other := rapid.Permutation(words).Draw(t, "other")
		if !names.Same(strings.Join(words, " "), strings.ToUpper(strings.Join(other, ", "))) {
			t.Fatal("told apart")
		}
	})
}

// tableEdits is the textbook's optimal string alignment.
func tableEdits(a, b string) int {
	d := make([][]int, len(a)+1)
	for i := range d {
		d[i] = make([]int, len(b)+1)
		for j := range d[i] {
			if d[i][j] = i + j; i == 0 || j == 0 {
				continue
			}
			d[i][j] = min(d[i-1][j], d[i][j-1], d[i-1][j-1]) + 1
			if a[i-1] == b[j-1] {
				d[i][j] = min(d[i][j], d[i-1][j-1])
			}
			if i > 1 && j > 1 && a[i-1] == b[j-2] && a[i-2] == b[j-1] {
				d[i][j] = min(d[i][j], d[i-2][j-2]+1)
			}
		}
	}
	return d[len(a)][len(b)]
}

func TestEditsAgreeWithTheTable(t *testing.T) {
	word := rapid.StringMatching(`[abc]{0,6}`)
	rapid.Check(t, func(t *rapid.T) {
		for range 30 {
			a, b, most := word.Draw(t, "a"), word.Draw(t, "b"), rapid.IntRange(0, 3).Draw(t, "most")
			if got, want := names.Edits(a, b, most), min(tableEdits(a, b), most+1); got != want {
				t.Fatalf("got %d, want %d", got, want)
			}
		}
	})
}

func FuzzSame(f *testing.F) {
	f.Add("Jürgen Müller", "MUELLER<<JUERGEN")
	f.Fuzz(func(t *testing.T, a, b string) {
		if names.Same(a, b) != names.Same(b, a) || names.Same(a, a) != (len(names.Words(a)) > 0) {
			t.Error("it is not symmetric, or a name is not its own")
		}
	})
}
