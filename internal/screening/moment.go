package screening

import "latchkey/velocity"

// Moment is a decision, with the events that its rules had in view.
type Moment = velocity.Moment
