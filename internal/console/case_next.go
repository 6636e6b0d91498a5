package console

import (
	"slices"

	"latchkey/internal/screening"
)

// lookAhead bounds the search for a reservation's place in the queue.
const lookAhead = 50

// nextInQueue returns the id of the one that waits after a reservation, so that
// two reviewers who start apart stay apart. Failing that it is the first, or "".
func (r *request) nextInQueue(file *screening.File) (string, error) {
	state, err := r.Desk.State(r.ctx)
	if err != nil {
		return "", err
	}
	waiting, _, err := state.Waiting(r.ctx, r.account.ID, screening.Waiting{Day: queueDay(r.now), Size: lookAhead})
	if err != nil {
		return "", err
	}
	after := slices.IndexFunc(waiting, func(f *screening.File) bool { return f.Ref == file.Ref }) + 1
	for _, f := range slices.Concat(waiting[after:], waiting[:after]) {
		if f.Ref != file.Ref && awaitsVerdict(f) {
			return f.Ref.Reservation, nil
		}
	}
	return "", nil
}

func skipCase(r *request) error {
	file, err := r.caseFile()
	if err != nil {
		return err
	}
	next, err := r.nextInQueue(file)
	if err != nil {
		return err
	} else if next == "" {
		return r.redirect(reservationPath(file.Ref.Reservation), "No other upcoming stay is waiting.")
	}
	return r.redirect(reservationPath(next), "")
}
