package provider

func openChoreoArea(_ *environment) area {
	return area{}
}
