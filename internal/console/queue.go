package console

func showQueue(r *request) error { return r.render("queue", nil) }
