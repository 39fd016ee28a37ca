package provider

func coreArea(_ *environment) area {
	return area{}
}
