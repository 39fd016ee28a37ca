package provider

func ucsArea(_ *environment) area {
	return area{}
}
