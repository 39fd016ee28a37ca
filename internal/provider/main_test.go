package provider_test

import (
	"testing"

	"github.com/patchbay/terraform-provider-patchbay/internal/tftest"
)

func TestMain(m *testing.M) { tftest.Main(m) }
