package cell

import (
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// The names are without their accents, as [fold] leaves them.
var (
	monthNames = [...]string{
		"january janvier januar janner enero gennaio janeiro januari stycznia ocak",
		"february fevrier februar febrero febbraio fevereiro februari lutego subat",
		"march mars marz maerz mrz marzo marco maart mrt marca marts",
		"april avril abril aprile kwietnia nisan",
		"may mai mayo maggio maio mei maja mayis",
		"june juin juni junio giugno junho czerwca haziran",
		"july juillet juli julio luglio julho lipca temmuz",
		"august aout agosto augustus augusti sierpnia agustos",
		"september septembre septiembre setiembre settembre setembro wrzesnia eylul",
		"october octobre oktober octubre ottobre outubro pazdziernika ekim",
		"november novembre noviembre novembro listopada kasim",
		"december decembre dezember diciembre dicembre dezembro desember grudnia aralik", //nolint:misspell // French
	}
	weekdayNames = strings.Fields(`monday tuesday wednesday thursday friday saturday sunday
		lundi mardi mercredi jeudi vendredi samedi dimanche montag dienstag mittwoch donnerstag freitag samstag sonntag
		lunes martes miercoles jueves viernes sabado domingo lunedi martedi mercoledi giovedi venerdi sabato domenica
		segunda terca quarta quinta sexta maandag dinsdag woensdag donderdag vrijdag zaterdag zondag`)
	// fillerWords include the weekdays of two letters.
	fillerWords = strings.Fields("st nd rd th of at er de del feira a as um om le mo di mi do fr sa so ma wo vr za zo 年 月 日 년 월 일")
)

// fold removes the accents of a word in lower case.
func fold(word string) string {
	return norm.NFC.String(strings.Map(func(r rune) rune {
		if unicode.Is(unicode.Mn, r) {
			return -1
		} else if r == 'ı' {
			return 'i'
		}
		return r
	}, norm.NFD.String(word)))
}

// monthOf returns the month, from 1, that a folded word names or shortens, or 0
// if there is none or, as for jui, more than one.
func monthOf(word string) (month int) {
	for i, names := range monthNames {
		if len(word) < 3 || !strings.HasPrefix(names, word) && !strings.Contains(names, " "+word) {
			continue
		} else if month != 0 {
			return 0
		}
		month = i + 1
	}
	return month
}

func isWeekday(word string) bool {
	return len(word) >= 3 && slices.ContainsFunc(weekdayNames, func(name string) bool { return strings.HasPrefix(name, word) })
}
