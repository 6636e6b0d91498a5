package deploy

import (
	"fmt"
	"maps"
	"net/http"
	"path"
	"slices"
	"testing"
)

// secret returns the Secret that the manual has its reader make.
func secret(t *testing.T, name string) map[string]string {
	t.Helper()
	command := one(t, `create secret generic `+name+` ((?:.*\\\n)*.*)`, read(t, "../docs/operate/deploy.md"))
	values := assignments(nil, all(`--from-literal=(\S+)`, command)...)
	if _, ok := values["LATCHKEY_API_KEY"]; ok {
		values["LATCHKEY_API_KEY"] = testKey // The manual has a shell make it up.
	}
	return values
}

// pod is how a Deployment starts the image, given which lines of its environment files count.
func (m manifests) pod(t *testing.T, name, lines string) launch {
	t.Helper()
	spec := m.deployments[name].Template.Spec
	c := spec.Containers[0]
	l := launch{args: c.Args, env: image(t).env, files: map[string]string{}}
	for _, from := range c.EnvFrom {
		if from.Secret != nil {
			maps.Copy(l.env, secret(t, from.Secret.Name))
			continue
		}
		for _, file := range m.configMap(t, from.ConfigMap.Name).Envs {
			l.env = assignments(l.env, all(lines, read(t, "kubernetes/"+file))...)
		}
	}
	for _, variable := range c.Env {
		if l.env[variable.Name] = variable.Value; variable.From != nil {
			l.env[variable.Name] = secret(t, variable.From.Secret.Name)[variable.From.Secret.Key]
		}
		if l.env[variable.Name] == "" {
			t.Fatalf("%s: %s has no value", name, variable.Name)
		}
	}
	for _, mount := range c.Mounts {
		for _, volume := range spec.Volumes {
			if volume.Name == mount.Name && volume.EmptyDir == nil {
				for _, file := range m.configMap(t, volume.ConfigMap.Name).Files {
					l.files[path.Join(mount.Path, file)] = "kubernetes/" + file
				}
			}
		}
	}
	return l
}

func TestPodsAreAliveBeforeThereIsStateAndReadyOnlyAfter(t *testing.T) {
	t.Parallel()
	m, site := loadManifests(t), newSite(t)
	api := site.start(m.pod(t, "latchkey-api", inForce))

	// With no consumer there is no state, as during a rebuild.
	for name, d := range m.deployments {
		c := d.Template.Spec.Containers[0]
		for _, check := range []struct {
			probe
			want int
		}{{c.Startup, http.StatusOK}, {c.Liveness, http.StatusOK}, {c.Readiness, http.StatusServiceUnavailable}} {
			if status, _ := api.get(check.Get.Path); status != check.want || check.Get.Port != c.Ports[0].Name {
				t.Errorf("%s: %+v answers %d, want %d at the port %s", name, check.Get, status, check.want, c.Ports[0].Name)
			}
		}
	}

	consumer := site.start(m.pod(t, "latchkey-consumer", inForce))
	for name, in := range map[string]*instance{"latchkey-api": api, "latchkey-consumer": consumer} {
		template := m.deployments[name].Template
		c := template.Spec.Containers[0]
		for _, route := range []string{c.Startup.Get.Path, c.Liveness.Get.Path, c.Readiness.Get.Path, template.Metadata.Annotations["prometheus.io/path"]} {
			in.awaitOK(route)
		}
		if status, _ := in.get("/metadata"); (status == http.StatusOK) != (in == api) {
			t.Errorf("%s has the wrong role: /metadata answers %d", name, status)
		}
	}
}

func TestPodStartsWithEveryExampleInForce(t *testing.T) {
	t.Parallel()
	newSite(t).start(loadManifests(t).pod(t, "latchkey-api", withExamples)).awaitOK("/health")
}

func TestPodsFitTheImageAndKeepNothingOfTheirOwn(t *testing.T) {
	m := loadManifests(t)
	for name, d := range m.deployments {
		pod, env := d.Template.Spec, m.pod(t, name, inForce).env
		c, port := pod.Containers[0], portOf(t, env["LATCHKEY_LISTEN"])
		writable := false
		for _, mount := range c.Mounts {
			for _, volume := range pod.Volumes {
				writable = writable || mount.Path == env["LATCHKEY_DATA"] && !mount.ReadOnly && volume.Name == mount.Name && volume.EmptyDir != nil
			}
		}
		for rule, holds := range map[string]bool{
			"name the image that the kustomization sets": c.Image == m.Images[0].Name,
			"run as the image's user":                    pod.Security.NonRoot && fmt.Sprint(pod.Security.User, ":", pod.Security.Group) == instruction(t, "USER"),
			"have a read-only root and no capabilities":  c.Security.ReadOnlyRoot && !c.Security.Escalation && slices.Contains(c.Security.Capabilities.Drop, "ALL"),
			"have a writable --data":                     writable,
			"be given brokers, Redis and a key":          env["LATCHKEY_BROKERS"] != "" && env["LATCHKEY_REDIS"] != "" && env["LATCHKEY_API_KEY"] != "",
			"name the port that it listens on":           c.Ports[0].Number == port && d.Template.Metadata.Annotations["prometheus.io/port"] == fmt.Sprint(port),
			"state its resources":                        c.Resources.Requests.CPU != "" && c.Resources.Requests.Memory != "" && c.Resources.Limits.Memory != "",
			"have 15 seconds to stop":                    pod.Grace-c.Lifecycle.PreStop.Sleep.Seconds >= 15,
		} {
			if !holds {
				t.Errorf("%s must %s", name, rule)
			}
		}
	}
}

func TestSelectorsPickTheRightPods(t *testing.T) {
	m := loadManifests(t)
	picks := func(want map[string]string) (names []string) {
		for name, d := range m.deployments {
			labels := d.Template.Metadata.Labels
			if !slices.ContainsFunc(slices.Collect(maps.Keys(want)), func(key string) bool { return labels[key] != want[key] }) {
				names = append(names, name)
			}
		}
		return names
	}
	for name, d := range m.deployments {
		own := func(s selector) bool { return slices.Equal(picks(s.MatchLabels), []string{name}) }
		if !own(d.Selector) || !own(d.Template.Spec.Spread[0].Selector) {
			t.Errorf("%s does not select just its own pods", name)
		}
		if !slices.ContainsFunc(m.budgets, func(b budgetSpec) bool { return own(b.Selector) }) {
			t.Errorf("%s has no disruption budget", name)
		}
	}
	service, port := m.services[0], m.deployments["latchkey-api"].Template.Spec.Containers[0].Ports[0].Name
	if got := picks(service.Selector); !slices.Equal(got, []string{"latchkey-api"}) || service.Ports[0].Target != port {
		t.Errorf("the Service leads to the port %s of %v", service.Ports[0].Target, got)
	}
}
