package mapping

import (
	"strings"

	"latchkey/internal/format/cell"
	"latchkey/internal/format/codec"
)

// cardBrands translates the usual spellings of a card's brand into card_provider's values.
var cardBrands = func() *translator {
	var values []Translation
	for _, spellings := range []string{
		"visa visa* vi vs electron vpay",
		"mastercard master* mc mcdebit mccredit mc_applepay mc_googlepay mccommercial* mccorporate* mcpremium* mcstandard* mcsuperpremium* eurocard",
		"amex amex* americanexpress* ax", "discover discover* disc ds", "jcb jcb* jc", "diners diners* dc dn",
		"maestro maestro*", "unionpay unionpay* chinaunionpay cup",
		"other unknown elo hipercard mir rupay troy interac* dankort eftpos* bcmc bancontact cb cartebancaire cartesbancaires girocard",
	} {
		words := strings.Fields(spellings)
		for _, word := range words[1:] {
			values = append(values, Translation{word, &Constant{Text: words[0]}})
		}
	}
	return newTranslator(values)
}()

// Takes reports whether a source can give a text field that text.
func Takes(k codec.Kind, f *codec.Field, text string) bool {
	if f.Name == "card_provider" {
		text = cardBrands.translate(cell.Cell{Text: text}).Text
	}
	_, err := f.Spell(k, text)
	return err == nil
}
