package deploy

import (
	"fmt"
	"maps"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/compose-spec/compose-go/v2/loader"
	"github.com/compose-spec/compose-go/v2/types"
)

// compose loads the file as "docker compose" does, with shell as its environment.
func compose(t *testing.T, shell types.Mapping, profiles ...string) *types.Project {
	t.Helper()
	top, err := filepath.Abs("..")
	must(t, err)
	file := types.ConfigFile{Filename: "docker-compose.yml", Content: []byte(read(t, "../docker-compose.yml"))}
	project, err := loader.LoadWithContext(t.Context(),
		types.ConfigDetails{WorkingDir: top, ConfigFiles: []types.ConfigFile{file}, Environment: shell}, loader.WithProfiles(profiles))
	must(t, err)
	return project
}

func services(t *testing.T) types.Services { return compose(t, nil, "monitoring").Services }

func environment(s types.ServiceConfig) map[string]string { return s.Environment.ToMapping() }

// mounted returns the text of the file that a service sees at a path or pattern.
func mounted(t *testing.T, s types.ServiceConfig, pattern string) string {
	t.Helper()
	for _, v := range s.Volumes {
		if ok, _ := path.Match(pattern, v.Target); ok && v.Type == types.VolumeTypeBind {
			return read(t, v.Source)
		}
	}
	t.Fatalf("%s has no file at %s", s.Name, pattern)
	return ""
}

func composed(t *testing.T) launch {
	l, service := image(t), services(t)["latchkey"]
	maps.Copy(l.env, environment(service))
	if service.Command != nil {
		l.args = service.Command
	}
	return l
}

func TestComposedLatchkeyPassesItsHealthCheck(t *testing.T) {
	t.Parallel()
	service := services(t)["latchkey"]
	checkVariables(t, slices.Collect(maps.Keys(service.Environment)))
	if check := service.HealthCheck.Test; check[0] != "CMD" {
		t.Fatalf("%v needs a shell, and the image has none", check)
	}
	newSite(t).start(composed(t)).checkHealthCommand(service.HealthCheck.Test[1:])
}

func TestMonitoringRunsOnlyUnderItsProfile(t *testing.T) {
	for profile, want := range map[string]string{
		"":           "kafka latchkey redis schema-registry",
		"monitoring": "grafana kafka latchkey prometheus redis schema-registry",
	} {
		if got := strings.Join(compose(t, nil, profile).ServiceNames(), " "); got != want {
			t.Errorf("the profile %q runs %s", profile, got)
		}
	}
}

func TestEveryServiceIsPinnedCheckedAndOnLoopback(t *testing.T) {
	for name, s := range services(t) {
		if s.Build != nil {
			read(t, filepath.Join(s.Build.Context, s.Build.Dockerfile))
		} else if all(pinned, s.Image) == nil {
			t.Errorf("%s: %s is not pinned", name, s.Image)
		}
		if s.HealthCheck == nil || s.HealthCheck.Disable || len(s.HealthCheck.Test) < 2 {
			t.Errorf("%s has no health check", name)
		}
		for _, port := range s.Ports {
			if port.HostIP != "127.0.0.1" {
				t.Errorf("%s publishes %s beyond loopback", name, port.Published)
			}
		}
		for _, v := range s.Volumes {
			if _, err := os.Stat(v.Source); v.Type == types.VolumeTypeBind && (err != nil || !v.ReadOnly) {
				t.Errorf("%s: %s must exist and be read-only: %v", name, v.Source, err)
			}
		}
	}
}

func TestServicesWaitUntilWhatTheyNeedIsHealthy(t *testing.T) {
	s := services(t)
	for name, needs := range map[string][]string{"latchkey": {"kafka", "redis", "schema-registry"}, "schema-registry": {"kafka"}, "grafana": {"prometheus"}} {
		for _, need := range needs {
			if s[name].DependsOn[need].Condition != types.ServiceConditionHealthy {
				t.Errorf("%s does not wait for %s", name, need)
			}
		}
	}
}

func TestDataIsOnNamedVolumes(t *testing.T) {
	s := services(t)
	for name, dir := range map[string]string{
		"latchkey": composed(t).env["LATCHKEY_DATA"], "kafka": environment(s["kafka"])["KAFKA_LOG_DIRS"],
		"redis": "/data", "prometheus": "/prometheus", "grafana": "/var/lib/grafana",
	} {
		if !slices.ContainsFunc(s[name].Volumes, func(v types.ServiceVolumeConfig) bool {
			return v.Type == types.VolumeTypeVolume && v.Source != "" && v.Target == dir
		}) {
			t.Errorf("%s has no named volume at %q", name, dir)
		}
	}
}

func TestNoSecretIsCommittedAndTheShellsKeyIsPassedOn(t *testing.T) {
	s := services(t)
	for name, service := range s {
		for variable, value := range environment(service) {
			if all(`(PASSWORD|SECRET|KEY|TOKEN)$`, variable) != nil || all(`(://[^/]*@)`, value) != nil {
				t.Errorf("%s sets %s", name, variable)
			}
		}
	}
	if environment(s["grafana"])["GF_SECURITY_DISABLE_INITIAL_ADMIN_CREATION"] != "true" {
		t.Error("Grafana would make the user admin, with the password admin")
	}
	given := compose(t, types.Mapping{"LATCHKEY_API_KEY": testKey}).Services["latchkey"]
	if got := environment(given)["LATCHKEY_API_KEY"]; got != testKey {
		t.Errorf("the key became %q", got)
	}
}

func TestKafkaAndRedisAreSetUpAsLatchkeyNeeds(t *testing.T) {
	s := services(t)
	for variable, want := range map[string]string{
		"KAFKA_PROCESS_ROLES": "broker,controller", "KAFKA_AUTO_CREATE_TOPICS_ENABLE": "false", "KAFKA_OFFSETS_TOPIC_REPLICATION_FACTOR": "1",
		"KAFKA_TRANSACTION_STATE_LOG_REPLICATION_FACTOR": "1", "KAFKA_TRANSACTION_STATE_LOG_MIN_ISR": "1",
	} {
		if got := environment(s["kafka"])[variable]; got != want {
			t.Errorf("%s is %q, want %s", variable, got, want)
		}
	}
	if command := strings.Join(s["redis"].Command, " "); !strings.Contains(command, " --maxmemory-policy noeviction") {
		t.Errorf("Redis runs as %s", command)
	}
}

func TestServicesAgreeOnNamesAndPorts(t *testing.T) {
	s, latchkey := services(t), composed(t).env
	kafka, registry := environment(s["kafka"]), environment(s["schema-registry"])
	listener := func(name string) int { return portOf(t, one(t, `\b`+name+`://([^,]+)`, kafka["KAFKA_LISTENERS"])) }
	advertised := func(name string) string { return one(t, `\b`+name+`://([^,]+)`, kafka["KAFKA_ADVERTISED_LISTENERS"]) }
	published := func(name string, target int) string {
		for _, port := range s[name].Ports {
			if int(port.Target) == target {
				return port.HostIP + ":" + port.Published
			}
		}
		return "not published"
	}
	at := func(name string, port int) string { return fmt.Sprint(name, ":", port) }
	broker, apiPort := at("kafka", listener("INTERNAL")), portOf(t, latchkey["LATCHKEY_LISTEN"])
	registryPort := portOf(t, strings.TrimPrefix(registry["SCHEMA_REGISTRY_LISTENERS"], "http://"))
	source := mounted(t, s["grafana"], "/etc/grafana/provisioning/datasources/*.yml")

	for what, pair := range map[string][2]string{
		"Kafka's address for containers": {advertised("INTERNAL"), broker},
		"Kafka's address for the host":   {advertised("HOST"), published("kafka", listener("HOST"))},
		"Kafka's voter":                  {kafka["KAFKA_CONTROLLER_QUORUM_VOTERS"], kafka["KAFKA_NODE_ID"] + "@" + at("kafka", listener(kafka["KAFKA_CONTROLLER_LISTENER_NAMES"]))},
		"Kafka's health check":           {one(t, `--bootstrap-server (\S+)`, strings.Join(s["kafka"].HealthCheck.Test, " ")), broker},
		"the registry's broker":          {registry["SCHEMA_REGISTRY_KAFKASTORE_BOOTSTRAP_SERVERS"], "PLAINTEXT://" + broker},
		"the registry's health check":    {one(t, `/dev/tcp/127.0.0.1/(\d+)`, strings.Join(s["schema-registry"].HealthCheck.Test, " ")), fmt.Sprint(registryPort)},
		"the registry on the host":       {published("schema-registry", registryPort), "127.0.0.1:8081"},
		"Latchkey's broker":              {latchkey["LATCHKEY_BROKERS"], broker},
		"Latchkey's Redis":               {latchkey["LATCHKEY_REDIS"], "redis://redis:6379"},
		"Latchkey's registry":            {latchkey["LATCHKEY_SCHEMA_REGISTRY"], "http://" + at("schema-registry", registryPort)},
		"Latchkey on the host":           {published("latchkey", apiPort), "127.0.0.1:8080"},
		"Prometheus's target":            {strings.Join(scrapeConfig(t).Jobs[0].Static[0].Targets, ","), at("latchkey", apiPort)},
		"Prometheus on the host":         {published("prometheus", 9090), "127.0.0.1:9090"},
		"Grafana's data source":          {one(t, `url: (.*)`, source), "http://prometheus:9090"},
		"Grafana on the host":            {published("grafana", 3000), "127.0.0.1:3000"},
	} {
		if pair[0] != pair[1] {
			t.Errorf("%s is %q, want %q", what, pair[0], pair[1])
		}
	}
}

type prometheusConfig struct {
	Global struct {
		Scrape     string `yaml:"scrape_interval"`
		Evaluation string `yaml:"evaluation_interval"`
	}
	RuleFiles []string `yaml:"rule_files"`
	Jobs      []struct {
		Name   string                       `yaml:"job_name"`
		Path   string                       `yaml:"metrics_path"`
		Static []struct{ Targets []string } `yaml:"static_configs"`
	} `yaml:"scrape_configs"`
}

func scrapeConfig(t *testing.T) prometheusConfig {
	return decode[prometheusConfig](t, mounted(t, services(t)["prometheus"], "/etc/prometheus/prometheus.yml"))
}

func TestAlertsAndDashboardAreProvisioned(t *testing.T) {
	s := services(t)
	if mounted(t, s["prometheus"], path.Join("/etc/prometheus", scrapeConfig(t).RuleFiles[0])) != read(t, "prometheus/alerts.yml") {
		t.Error("Prometheus does not load the alerts")
	}
	dir := one(t, `path: (.*)`, mounted(t, s["grafana"], "/etc/grafana/provisioning/dashboards/*.yml"))
	for _, pattern := range []string{dir + "/*.json", environment(s["grafana"])["GF_DASHBOARDS_DEFAULT_HOME_DASHBOARD_PATH"]} {
		if mounted(t, s["grafana"], pattern) != read(t, "grafana/dashboard.json") {
			t.Errorf("%s is not the dashboard", pattern)
		}
	}
}
