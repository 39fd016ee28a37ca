package provider

func planesArea(_ *environment) area {
	return area{}
}
