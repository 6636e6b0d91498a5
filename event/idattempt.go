package event

// The sides of an identity document, and the picture of its holder.
const (
	SideFront  = "front"
	SideBack   = "back"
	SideSelfie = "selfie"
)

// The results of an [IDAttempt].
const (
	IDPassed = "passed"
	IDFailed = "failed"
)

// How far the reading of an image got.
const (
	RecognitionValid      = "VALID"       // read, and every check held
	RecognitionStageValid = "STAGE_VALID" // a good image of a side with nothing to read
	RecognitionUncertain  = "UNCERTAIN"   // read, and a check failed
	RecognitionUnknown    = "unknown"     // not read
)

// IDAttempt is what came of one uploaded image.
type IDAttempt struct {
	Side         string `json:"side"`
	DocumentType string `json:"document_type"`
	// Result is empty for an image that settles nothing, such as a sharp selfie.
	Result      string `json:"result,omitempty"`
	Recognition string `json:"recognition"`
	Blurred     bool   `json:"blurred,omitempty"`
	// Faults names each check that failed. There are none unless Result is failed.
	Faults []string `json:"faults,omitempty"`
	// Collected says that the image was only to be kept, and was not read.
	Collected bool `json:"collected,omitempty"`
	// Image names the stored picture, which may since have expired.
	Image string `json:"image,omitempty"`
	// Source is what Document was read from: mrz or pdf417.
	Source string `json:"source,omitempty"`
	// Document is what was read.
	Document Identification `json:"document,omitzero"`
}

func (a *IDAttempt) check(c *checker) {
	c.required("id_check.side", a.Side)
	c.oneOf("id_check.side", &a.Side, SideFront, SideBack, SideSelfie)
	c.oneOf("id_check.result", &a.Result, IDPassed, IDFailed)
	c.oneOf("id_check.recognition", &a.Recognition, RecognitionValid, RecognitionStageValid, RecognitionUncertain, RecognitionUnknown)
}
