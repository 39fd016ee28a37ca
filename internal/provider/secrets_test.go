package provider_test

import (
	"encoding/base64"
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/patchbay/terraform-provider-patchbay/internal/document"
	. "github.com/patchbay/terraform-provider-patchbay/internal/format/pratexo/pratexotest"
	"github.com/patchbay/terraform-provider-patchbay/internal/mark"
	"github.com/patchbay/terraform-provider-patchbay/internal/tftest"
)

const plantedSecret = "Zx9planted$Qk"

func expectNoSecret(t *testing.T, where, text string) {
	t.Helper()
	for _, form := range []string{"Zx9planted", base64.StdEncoding.EncodeToString([]byte(plantedSecret))} {
		if at := strings.Index(text, form); at >= 0 {
			t.Errorf("the secret is in %s: %s", where, text[max(0, at-200):at+len(form)])
		}
	}
}

func secretWorkspace(t *testing.T, mapping string) *tftest.Workspace {
	t.Helper()
	// The variable is not marked sensitive, so Terraform hides nothing on the provider's behalf.
	config := pairConfig("sensitive_inputs = { password = var.password }") + `variable "password" {}`
	w := pairWorkspace(t, strings.Replace(config, "  to ", "mapping = { encoded = \""+mapping+"\" }\n  to ", 1))
	w.Write("client/container/auth.json", "{\n  \"user\": \"admin\"\n}\n")
	w.Replace("client/"+Egress, `"files": {`, `"files": {`+strings.Trim(Rule("auth.json", Copy("encoded", "/basic/token")), "{}")+",")
	w.Env = []string{"TF_VAR_password=" + plantedSecret, "TF_LOG=trace", "TF_LOG_PATH=" + w.Path("trace.log")}
	return w
}

func TestSecretsCrossRoutesAndShowNowhere(t *testing.T) {
	t.Parallel()
	w := secretWorkspace(t, "base64.encode(bytes(returns.password))")
	expectNoSecret(t, "the plan", w.Plan().Text())
	expectNoSecret(t, "the apply", w.Run("apply", "-no-color", tftest.PlanFile))
	expectNoSecret(t, "the state as shown", w.Run("show", "-no-color"))
	expectNoSecret(t, "the log", w.Read("trace.log"))
	expectText(t, w.Read("trace.log"), "tf_rpc=PlanResourceChange")
	for _, attribute := range []string{"files", "redacted_files", "binary_files", "diagram"} {
		expectNoSecret(t, attribute, document.EncodeJSON(w.Value(plant, attribute)))
	}
	expectText(t, w.String(dial, "returns", "value"), "map[address:server port:80]")
	expectText(t, w.String(dial, "sensitive_returns", "value", "password"), plantedSecret)
	expectText(t, w.String(plant, "redacted_files", "app/compose.yaml"), "PORT: 80 # dials", "URL: db://admin:(sensitive)@server:80")
	expectText(t, w.String(plant, "redacted_files", "app/auth.json"), `"token": "(sensitive)"`)

	expectText(t, *loadCompose(t, w, "out/app/compose.yaml").Services["app"].Environment["URL"], "db://admin:"+plantedSecret+"@server:80")
	expectText(t, w.Read("out/app/auth.json"), base64.StdEncoding.EncodeToString([]byte(plantedSecret)))
	if info, err := os.Stat(w.Path("out/app/auth.json")); err != nil || info.Mode() != 0o600 || strings.Contains(w.String(plant, "sensitive_files"), mark.Mask) {
		t.Errorf("the secret file has the mode %v, or holds a mask: %v", info, err)
	}
}

func TestErrorsAboutSecretsDoNotShowThem(t *testing.T) {
	t.Parallel()
	w := secretWorkspace(t, "int(returns.password)")
	expectNoSecret(t, "a failed mapping", fmt.Sprint(w.PlanFails()))
	w.Replace("server/"+Schema, `"minLength": 4`, `"enum": ["a"]`)
	errors := w.PlanFails()
	errors.Expect(t, "sensitive_inputs", "a sensitive value")
	expectNoSecret(t, "a failed check", fmt.Sprint(errors))
	expectNoSecret(t, "the log", w.Read("trace.log"))
}
