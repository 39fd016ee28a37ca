VERSION    ?= 0.1.0
PLUGIN_DIR ?= $(if $(APPDATA),$(APPDATA)/terraform.d,$(HOME)/.terraform.d)/plugins

BUILD    := $(CURDIR)/build
TOOLS    := $(BUILD)/tools
EXE      := $(shell go env GOEXE)
PLATFORM := $(shell go env GOOS)_$(shell go env GOARCH)
PROVIDER := $(BUILD)/terraform-provider-patchbay_v$(VERSION)$(EXE)

TERRAFORM_VERSION := 1.11.4
HC_INSTALL        := github.com/hashicorp/hc-install/cmd/hc-install@v0.10.0
GOLANGCI_LINT     := github.com/golangci/golangci-lint/v2/cmd/golangci-lint@v2.15.0
TFPLUGINDOCS      := github.com/hashicorp/terraform-plugin-docs/cmd/tfplugindocs@v0.25.0

TERRAFORM ?= $(or $(shell command -v terraform || command -v tofu),$(TOOLS)/terraform$(EXE))

export CHECKPOINT_DISABLE := 1
export PATCHBAY_TERRAFORM := $(TERRAFORM)

.PHONY: build demo install test race testacc fuzz bench lint docs check-docs validators dist terraform clean

build:
	go build -ldflags '-s -w -X main.version=$(VERSION)-dev' -o '$(PROVIDER)' .

# Terraform and OpenTofu each look for patchbay/patchbay under the name of their own registry.
define mirror
	for host in registry.terraform.io registry.opentofu.org; do \
		dir="$(1)/$$host/patchbay/patchbay/$(VERSION)/$(PLATFORM)"; \
		mkdir -p "$$dir" && cp -f '$(PROVIDER)' "$$dir/" || exit 1; \
	done
endef

install: build
	@$(call mirror,$(PLUGIN_DIR))
	@echo 'Installed patchbay/patchbay $(VERSION) in $(PLUGIN_DIR).'

demo: export TF_CLI_CONFIG_FILE := $(BUILD)/demo.tfrc
demo: build terraform
	@$(call mirror,$(BUILD)/mirror)
	@printf 'provider_installation {\n  filesystem_mirror {\n    path = "%s"\n  }\n}\n' '$(BUILD)/mirror' > '$(BUILD)/demo.tfrc'
	@rm -rf '$(BUILD)/demo' && mkdir '$(BUILD)/demo'
	@cd examples/01-iot-plant && cp -R main.tf compose.yaml features '$(BUILD)/demo'
	'$(TERRAFORM)' -chdir='$(BUILD)/demo' init
	'$(TERRAFORM)' -chdir='$(BUILD)/demo' apply -auto-approve
	'$(TERRAFORM)' -chdir='$(BUILD)/demo' plan -var broker_port=1884
	@echo 'The rendered files are in build/demo/rendered. To run them: cd build/demo && docker compose up'

test: terraform
	go test -timeout 60m ./...

# A race in the provider would only be printed to Terraform's log, so it must end the process.
race: terraform
	GORACE=halt_on_error=1 go test -race -timeout 60m ./internal/wiring ./internal/library ./internal/telemetry ./internal/outdir \
		./internal/chart/... ./internal/expr ./internal/format/... ./internal/fleet

testacc: terraform
	@test -n "$$PATCHBAY_TEST_KUBECONFIG" || { echo 'Set PATCHBAY_TEST_KUBECONFIG to the kubeconfig of a control plane that may be changed.'; exit 1; }
	go test -count=1 -timeout 30m -v -run '^TestNamedCluster$$' ./internal/plane/acceptance

FUZZTIME ?= 20s
fuzz:
	@grep -rHo --include='*_test.go' '^func Fuzz[A-Za-z0-9]*' internal | sed 's|/[^/]*:func | |' | while read -r dir target; do \
		echo "$$dir $$target"; go test "./$$dir" -run '^$$' -fuzz "^$$target$$" -fuzztime $(FUZZTIME) -fuzzminimizetime 200x || exit 1; \
	done

bench: terraform
	go test -p 1 -run '^$$' -bench . -skip Usage -benchtime 3x -timeout 60m ./internal/fleet ./internal/chart/bench
	go test -run '^$$' -bench Usage -benchtime 1x -timeout 60m ./internal/fleet
	go test -p 1 -run '^$$' -bench . -timeout 30m ./internal/format/... ./internal/library ./internal/provider

lint: $(TOOLS)/golangci-lint$(EXE)
	go vet ./...
	'$<' run ./...

GENERATE_DOCS = PATH='$(TOOLS)':"$$PATH" tfplugindocs generate --provider-name patchbay --rendered-provider-name Patchbay

docs: $(TOOLS)/tfplugindocs$(EXE) terraform
	$(GENERATE_DOCS)

check-docs: $(TOOLS)/tfplugindocs$(EXE) terraform
	@rm -rf build/docs
	$(GENERATE_DOCS) --rendered-website-dir build/docs > build/docs.log
	@diff -ru docs build/docs || { echo 'docs/ is stale: run make docs.'; exit 1; }

# With these installed, the tests also put every diagram to Mermaid and every catalog to Backstage.
validators:
	npm ci --ignore-scripts --no-audit --no-fund --prefix .ci/validators

dist:
	go run ./internal/dist -version $(VERSION) $(if $(PLATFORMS),-platforms $(PLATFORMS))

terraform:
	@command -v '$(TERRAFORM)' > /dev/null || { \
		mkdir -p '$(TOOLS)' && go run $(HC_INSTALL) install -version $(TERRAFORM_VERSION) -path '$(TOOLS)' terraform; \
	} || { echo 'Terraform could not be downloaded. Put terraform (1.8 or later) or tofu on PATH: https://developer.hashicorp.com/terraform/install'; exit 1; }

$(TOOLS)/golangci-lint$(EXE):
	GOBIN='$(TOOLS)' go install $(GOLANGCI_LINT)

$(TOOLS)/tfplugindocs$(EXE):
	GOBIN='$(TOOLS)' go install $(TFPLUGINDOCS)

clean:
	rm -rf build dist
