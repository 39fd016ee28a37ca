package provider

func viewsArea(_ *environment) area {
	return area{}
}
