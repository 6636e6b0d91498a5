package idcheck

import (
	"net/http"
	"time"
)

// arrivalTime lets the largest image come over a poor mobile line.
const arrivalTime = 3 * time.Minute

// AwaitUpload lifts the server's time-outs for a request that carries an image,
// and leaves a minute for checking it.
func AwaitUpload(w http.ResponseWriter) {
	control, arrived := http.NewResponseController(w), time.Now().Add(arrivalTime)
	_, _ = control.SetReadDeadline(arrived), control.SetWriteDeadline(arrived.Add(time.Minute)) // Not every writer has deadlines.
}
