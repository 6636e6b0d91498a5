package simulate

// Story says who was behind a reservation.
type Story string

// The honest stories. Any of them may also mistype a card, fail an ID check,
// change its plans or cancel.
const (
	Couple     Story = "couple"
	Family     Story = "family"
	SoloTrip   Story = "solo_trip"
	Regular    Story = "regular"
	Tour       Story = "tour"
	Friends    Story = "friends"
	TravelDesk Story = "travel_desk"
	Agent      Story = "agent"
	SameDay    Story = "same_day"
	WalkIn     Story = "walk_in"
	DayUse     Story = "day_use"
	FreeStay   Story = "free_stay"
	LongStay   Story = "long_stay"
	LargeParty Story = "large_party"
	Luxury     Story = "luxury"
)

// The fraud stories.
const (
	CardTesting        Story = "card_testing"
	StolenCard         Story = "stolen_card"
	Ring               Story = "ring"
	Burst              Story = "burst"
	FalseIdentity      Story = "false_identity"
	FriendlyChargeback Story = "friendly_chargeback"
)

// Fraud reports whether the story is one of fraud.
func (s Story) Fraud() bool {
	switch s {
	case CardTesting, StolenCard, Ring, Burst, FalseIdentity, FriendlyChargeback:
		return true
	}
	return false
}

// script plays one party of a story, which makes from one to world.room
// reservations.
type script struct {
	story Story
	share int // of a thousand reservations
	play  func(*world)
}

func scripts() []script {
	return []script{
		{Couple, 236, (*world).couple},
		{Family, 130, (*world).family},
		{SoloTrip, 100, (*world).soloTrip},
		{Regular, 70, (*world).regular},
		{Tour, 25, (*world).tour},
		{Friends, 15, (*world).friends},
		{TravelDesk, 80, (*world).travelDesk},
		{Agent, 110, (*world).agent},
		{SameDay, 90, (*world).sameDay},
		{WalkIn, 35, (*world).walkIn},
		{DayUse, 8, (*world).dayUse},
		{FreeStay, 10, (*world).freeStay},
		{LongStay, 20, (*world).longStay},
		{LargeParty, 18, (*world).largeParty},
		{Luxury, 20, (*world).luxury},
		{CardTesting, 6, (*world).cardTesting},
		{StolenCard, 5, (*world).stolenCard},
		{Ring, 6, (*world).ring},
		{Burst, 9, (*world).burst},
		{FalseIdentity, 3, (*world).falseIdentity},
		{FriendlyChargeback, 4, (*world).friendlyChargeback},
	}
}
