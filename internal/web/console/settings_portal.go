package console

import (
	"slices"

	"latchkey/internal/reservation/portal"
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

func showPortal(r *request) error {
	config := r.Portal.Settings.Of(r.account.ID)
	page := portalPage{HouseRules: config.HouseRules, Warning: sentence(r.Portal.Warning(r.account.ID)), Fresh: portalSource{Screens: portalScreens(nil)}}
	for i, s := range slices.Concat(config.BySource, config.Repeat) {
		page.Sources = append(page.Sources, portalSource{s.Source, i >= len(config.BySource), portalScreens(s.Screens.On())})
	}
	return r.render("settings-portal", page)
}

func setPortalSource(r *request) error {
	source, done := portal.Source{Source: r.form("source")}, "The source is removed."
	if r.form("remove") == "" {
		source.Screens = portal.StatesOf(slices.DeleteFunc(portal.Offered(), func(s portal.Screen) bool { return r.form(string(s)) == "" }))
		done = "The screens are saved."
	}
	if err := r.Portal.Settings.SetSource(r.ctx, r.account.ID, r.form("repeat") != "", source); err != nil {
		return r.redirectRefused(portalPath, err)
	}
	return r.redirect(portalPath, done)
}

func setHouseRules(r *request) error {
	if _, err := r.Portal.Settings.Apply(r.ctx, r.account.ID, portal.Change{HouseRules: new(r.form("house_rules"))}); err != nil {
		return r.redirectRefused(portalPath, err)
	}
	return r.redirect(portalPath, "The house rules are saved.")
}
