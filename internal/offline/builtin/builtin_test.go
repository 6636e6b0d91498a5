package builtin

import (
	"bytes"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"latchkey/internal/offline/simulate"
	"latchkey/internal/test/testenv"
	"latchkey/internal/test/testenv/lightgbm"
	"latchkey/scoring"
	"latchkey/scoring/strfraud"
	"latchkey/scoring/trees"
)

const modelFile = "scoring/strfraud/model.txt"

func committed(t *testing.T, name string) []byte {
	t.Helper()
	content, err := os.ReadFile(filepath.Join(testenv.Root(t), filepath.FromSlash(name)))
	if err != nil {
		t.Fatal(err)
	}
	return content
}

func TestRebuildingGivesTheCommittedBytes(t *testing.T) {
	if testing.Short() {
		t.Skip("trains the model")
	}
	t.Parallel()
	var rebuilt bytes.Buffer
	if err := Build(t.Context(), &rebuilt); err != nil {
		t.Fatal(err)
	}
	if !bytes.Equal(rebuilt.Bytes(), committed(t, modelFile)) {
		t.Error("the simulator, a feature or the trainer has changed: run go generate ./scoring/strfraud")
	}
}

func TestHeldOutFiguresAreUsefulAndAreThoseOfTheModelCard(t *testing.T) {
	if testing.Short() {
		t.Skip("screens the held-out traffic")
	}
	t.Parallel()
	figures, err := Measure(t.Context(), strfraud.Builtin())
	if err != nil {
		t.Fatal(err)
	}
	if honest := figures.Honest; honest.Approved < honest.Total()*97/100 || honest.Flagged > honest.Total()/100 {
		t.Errorf("honest guests are troubled: %+v", honest)
	}
	if fraud := figures.Fraud; fraud.Approved > fraud.Total()/2 {
		t.Errorf("most fraud is missed: %+v", fraud)
	}
	var table bytes.Buffer
	if err := figures.WriteMarkdown(&table); err != nil {
		t.Fatal(err)
	}
	if !strings.Contains(string(committed(t, "docs/reference/model.md")), table.String()) {
		t.Errorf("docs/reference/model.md should say:\n%s", &table)
	}
}

func TestAUCCountsATieAsHalf(t *testing.T) {
	if got := auc([]float64{0.3, 0.1}, []float64{0.3, 0.9}); got != 3.5/4 {
		t.Errorf("got %v, want 3.5 of 4 pairs", got)
	}
}

func TestLightGBMAgreesOnProbabilitiesAndReasons(t *testing.T) {
	t.Parallel()
	testenv.Python(t)
	text, model, vectors := committed(t, modelFile), strfraud.Builtin(), simulatedAndRandom(t)
	var rows [][]float64
	for _, v := range vectors {
		for f := range scoring.Features() {
			v[f] = f.Clamp(v[f])
		}
		rows = append(rows, v[:])
	}
	ensemble, err := trees.ReadLightGBM(bytes.NewReader(text))
	if err != nil {
		t.Fatal(err)
	}
	lightgbm.Agree(t, ensemble, text, rows)

	theirs := lightgbm.Predict(t, text, rows)
	for i, v := range vectors {
		if got, want := model.Probability(&v), theirs.Probabilities[i]; math.Abs(got-want) > 1e-6 {
			t.Fatalf("%v: probability is %v, LightGBM says %v", v.Map(), got, want)
		}
		for _, reason := range model.Reasons(&v, "USD") {
			f, _ := scoring.Named(reason.Code)
			if want := theirs.Contributions[i][f]; math.Abs(reason.Weight-want) > 1e-6 {
				t.Fatalf("%v: %+v, LightGBM says %v", v.Map(), reason, want)
			}
		}
	}
}

func simulatedAndRandom(t *testing.T) (vectors []scoring.Vector) {
	t.Helper()
	histories, err := screen(t.Context(), simulate.Generate(simulate.Options{Seed: 3, Reservations: 300}))
	if err != nil {
		t.Fatal(err)
	}
	for _, h := range histories {
		vectors = append(vectors, h.decisions...)
	}
	random := rand.New(rand.NewPCG(1, 2))
	for range 500 {
		v := scoring.Defaults()
		for range 30 {
			v[random.IntN(len(v))] = math.Exp(3*random.NormFloat64()) - 0.5
		}
		vectors = append(vectors, v)
	}
	return vectors
}
