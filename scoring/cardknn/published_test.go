package cardknn

import (
	"encoding/json"
	"os"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"latchkey/internal/test/testenv"
)

type publishedCase struct {
	transaction Transaction
	score       float64
}

func publishedCases(t testing.TB, name string) (cases []publishedCase) {
	t.Helper()
	file := must(os.Open(testenv.Data(t, name)))
	defer file.Close()
	for dec := json.NewDecoder(must(plainText(file))); dec.More(); {
		var c struct {
			Score   float64 `json:"expected_fraud_score"`
			Request struct {
				Transaction struct {
					Amount, Installments float64
					At                   time.Time `json:"requested_at"`
				}
				Customer struct {
					Average float64  `json:"avg_amount"`
					Count   float64  `json:"tx_count_24h"`
					Known   []string `json:"known_merchants"`
				}
				Merchant struct {
					ID, MCC string
					Average float64 `json:"avg_amount"`
				}
				Terminal struct {
					Online  bool    `json:"is_online"`
					Present bool    `json:"card_present"`
					Km      float64 `json:"km_from_home"`
				}
				Last *struct {
					At     time.Time `json:"timestamp"`
					KmAway float64   `json:"km_from_current"`
				} `json:"last_transaction"`
			}
		}
		if err := dec.Decode(&c); err != nil {
			t.Fatal(err)
		}
		r := &c.Request
		cases = append(cases, publishedCase{score: c.Score, transaction: Transaction{
			Amount: r.Transaction.Amount, Installments: r.Transaction.Installments, RequestedAt: r.Transaction.At,
			CustomerAverage: r.Customer.Average, Count24h: r.Customer.Count, KnownMerchant: slices.Contains(r.Customer.Known, r.Merchant.ID),
			MCC: r.Merchant.MCC, MerchantAverage: r.Merchant.Average,
			Online: r.Terminal.Online, CardPresent: r.Terminal.Present, KmFromHome: r.Terminal.Km, Last: (*Previous)(r.Last),
		}})
	}
	return cases
}

func checkPublished(t *testing.T, references string, rows int, answers string, count int) {
	t.Helper()
	x := mustOpen(t, testenv.Data(t, references), filepath.Join(t.TempDir(), "index"))
	cases := publishedCases(t, answers)
	if x.Len() != rows || len(cases) != count {
		t.Fatalf("read %d references and %d cases", x.Len(), len(cases))
	}
	for _, x.kernel = range kernels() {
		for i, c := range cases {
			if got := x.Score(&c.transaction); got != c.score {
				t.Fatalf("kernel %d, case %d: got %v, want %v", x.kernel, i+1, got, c.score)
			}
		}
	}
}

func TestCasesGetTheirScoresFromTheFirstReferences(t *testing.T) {
	checkPublished(t, "card/references-100k.json.gz", 100_000, "card/cases-100k.jsonl.gz", 2000)
}

func TestPublishedCasesGetThePublishedScores(t *testing.T) {
	if testing.Short() {
		t.Skip("indexes 3,000,000 references")
	}
	checkPublished(t, "card/references.json.gz", 3_000_000, "card/cases.jsonl.gz", 5000)
}

func TestCategoryRisksAreThePublishedOnes(t *testing.T) {
	risks := map[string]float64{"0000": 0.5, "": 0.5}
	if err := json.Unmarshal(must(os.ReadFile(testenv.Data(t, "card/mcc_risk.json"))), &risks); err != nil {
		t.Fatal(err)
	}
	for mcc, want := range risks {
		if got := categoryRisk(mcc); got != want {
			t.Errorf("%q: got %v, want %v", mcc, got, want)
		}
	}
}
