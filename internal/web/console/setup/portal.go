package setup

import (
	"slices"

	"latchkey/internal/reservation/portal"
	"latchkey/internal/web/console/site"
)

const portalPath = settingsPath + "/portal"

type portalPage struct {
	Sources             []portalSource
	Fresh               portalSource
	HouseRules, Warning string
}

type portalSource struct {
	Name    string
	Repeat  bool
	Screens []portalScreen
}

type portalScreen struct {
	Name  portal.Screen
	Label string
	On    bool
}

func portalScreens(on []portal.Screen) []portalScreen {
	screens := []portalScreen{
		{Name: portal.AboutYou, Label: "Contact details"},
		{Name: portal.GuestList, Label: "Guest list"},
		{Name: portal.PurposeOfStay, Label: "Purpose of stay"},
		{Name: portal.HouseRules, Label: "House rules"},
		{Name: portal.IDVerification, Label: "ID, checked"},
		{Name: portal.IDCollection, Label: "ID, only kept"},
	}
	for i := range screens {
		screens[i].On = slices.Contains(on, screens[i].Name)
	}
	return screens
}

// ShowPortal answers GET /console/settings/portal.
func ShowPortal(r *site.Request) error {
	config := r.Portal.Settings.Of(r.Account.ID)
	page := portalPage{HouseRules: config.HouseRules, Warning: site.Sentence(r.Portal.Warning(r.Account.ID)), Fresh: portalSource{Screens: portalScreens(nil)}}
	for i, s := range slices.Concat(config.BySource, config.Repeat) {
		page.Sources = append(page.Sources, portalSource{s.Source, i >= len(config.BySource), portalScreens(s.Screens.On())})
	}
	return r.Show("settings-portal", page)
}

// SetPortalSource answers POST /console/settings/portal.
func SetPortalSource(r *site.Request) error {
	source, done := portal.Source{Source: r.Form("source")}, "The source is removed."
	if r.Form("remove") == "" {
		source.Screens = portal.StatesOf(slices.DeleteFunc(portal.Offered(), func(s portal.Screen) bool { return r.Form(string(s)) == "" }))
		done = "The screens are saved."
	}
	if err := r.Portal.Settings.SetSource(r.Ctx, r.Account.ID, r.Form("repeat") != "", source); err != nil {
		return r.RedirectOnInputError(portalPath, err)
	}
	return r.RedirectTo(portalPath, done)
}

// SetHouseRules answers POST /console/settings/portal/rules.
func SetHouseRules(r *site.Request) error {
	if _, err := r.Portal.Settings.Apply(r.Ctx, r.Account.ID, portal.Change{HouseRules: new(r.Form("house_rules"))}); err != nil {
		return r.RedirectOnInputError(portalPath, err)
	}
	return r.RedirectTo(portalPath, "The house rules are saved.")
}
