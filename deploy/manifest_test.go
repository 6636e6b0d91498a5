package deploy

import (
	"strings"
	"testing"
)

// These types hold the fields of Kubernetes's API that the manifests use, so
// that a misspelt or misplaced one is refused without the weight of client-go.
// Check a new field against the API reference before adding it.

type object[Spec any] struct {
	APIVersion string `yaml:"apiVersion"`
	Kind       string
	Metadata   named
	Spec       Spec
}

type named struct{ Name string }

type selector struct {
	MatchLabels map[string]string `yaml:"matchLabels"`
}

type deploymentSpec struct {
	Replicas         int
	ProgressDeadline int `yaml:"progressDeadlineSeconds"`
	Strategy         struct {
		RollingUpdate struct {
			MaxSurge       int `yaml:"maxSurge"`
			MaxUnavailable int `yaml:"maxUnavailable"`
		} `yaml:"rollingUpdate"`
	}
	Selector selector
	Template struct {
		Metadata struct{ Labels, Annotations map[string]string }
		Spec     podSpec
	}
}

type podSpec struct {
	MountToken   bool `yaml:"automountServiceAccountToken"`
	ServiceLinks bool `yaml:"enableServiceLinks"`
	Grace        int  `yaml:"terminationGracePeriodSeconds"`
	Security     struct {
		NonRoot bool                  `yaml:"runAsNonRoot"`
		User    int                   `yaml:"runAsUser"`
		Group   int                   `yaml:"runAsGroup"`
		FSGroup int                   `yaml:"fsGroup"`
		Seccomp struct{ Type string } `yaml:"seccompProfile"`
	} `yaml:"securityContext"`
	Spread []struct {
		MaxSkew   int      `yaml:"maxSkew"`
		Key       string   `yaml:"topologyKey"`
		Otherwise string   `yaml:"whenUnsatisfiable"`
		Selector  selector `yaml:"labelSelector"`
	} `yaml:"topologySpreadConstraints"`
	Containers []container
	Volumes    []struct {
		Name     string
		EmptyDir *struct {
			SizeLimit string `yaml:"sizeLimit"`
		} `yaml:"emptyDir"`
		ConfigMap named `yaml:"configMap"`
	}
}

type container struct {
	Name, Image string
	Args        []string
	EnvFrom     []struct {
		ConfigMap *named `yaml:"configMapRef"`
		Secret    *named `yaml:"secretRef"`
	} `yaml:"envFrom"`
	Env []struct {
		Name, Value string
		From        *struct {
			Secret struct{ Name, Key string } `yaml:"secretKeyRef"`
		} `yaml:"valueFrom"`
	}
	Ports []struct {
		Name   string
		Number int `yaml:"containerPort"`
	}
	Startup   probe `yaml:"startupProbe"`
	Liveness  probe `yaml:"livenessProbe"`
	Readiness probe `yaml:"readinessProbe"`
	Lifecycle struct {
		PreStop struct{ Sleep struct{ Seconds int } } `yaml:"preStop"`
	}
	Resources struct{ Requests, Limits struct{ CPU, Memory string } }
	Security  struct {
		ReadOnlyRoot bool `yaml:"readOnlyRootFilesystem"`
		Escalation   bool `yaml:"allowPrivilegeEscalation"`
		Capabilities struct{ Drop []string }
	} `yaml:"securityContext"`
	Mounts []struct {
		Name     string
		Path     string `yaml:"mountPath"`
		ReadOnly bool   `yaml:"readOnly"`
	} `yaml:"volumeMounts"`
}

type probe struct {
	Get      struct{ Path, Port string } `yaml:"httpGet"`
	Period   int                         `yaml:"periodSeconds"`
	Timeout  int                         `yaml:"timeoutSeconds"`
	Failures int                         `yaml:"failureThreshold"`
}

type serviceSpec struct {
	Selector map[string]string
	Ports    []struct {
		Name   string
		Port   int
		Target string `yaml:"targetPort"`
	}
}

type budgetSpec struct {
	MaxUnavailable int    `yaml:"maxUnavailable"`
	Unhealthy      string `yaml:"unhealthyPodEvictionPolicy"`
	Selector       selector
}

type kustomization struct {
	APIVersion string `yaml:"apiVersion"`
	Kind       string
	Resources  []string
	Images     []struct {
		Name    string
		NewName string `yaml:"newName"`
		NewTag  string `yaml:"newTag"`
	}
	ConfigMaps []configMap `yaml:"configMapGenerator"`
}

type configMap struct {
	Name        string
	Envs, Files []string
	Options     struct {
		KeepName bool `yaml:"disableNameSuffixHash"`
	}
}

// manifests are what the kustomization lists.
type manifests struct {
	kustomization
	deployments map[string]deploymentSpec
	services    []serviceSpec
	budgets     []budgetSpec
}

func loadManifests(t *testing.T) manifests {
	m := manifests{kustomization: decode[kustomization](t, read(t, "kubernetes/kustomization.yaml")), deployments: map[string]deploymentSpec{}}
	for _, file := range m.Resources {
		for text := range strings.SplitSeq(read(t, "kubernetes/"+file), "\n---\n") {
			switch head := decode[object[any]](t, text); head.APIVersion + " " + head.Kind {
			case "apps/v1 Deployment":
				m.deployments[head.Metadata.Name] = decode[object[deploymentSpec]](t, text).Spec
			case "v1 Service":
				m.services = append(m.services, decode[object[serviceSpec]](t, text).Spec)
			case "policy/v1 PodDisruptionBudget":
				m.budgets = append(m.budgets, decode[object[budgetSpec]](t, text).Spec)
			default:
				t.Fatalf("%s: unknown kind %s %s", file, head.APIVersion, head.Kind)
			}
		}
	}
	if len(m.deployments) != 2 || len(m.services) != 1 || len(m.budgets) != 2 {
		t.Fatalf("%v do not hold two Deployments, their budgets and a Service", m.Resources)
	}
	return m
}

func (m manifests) configMap(t *testing.T, name string) configMap {
	t.Helper()
	for _, c := range m.ConfigMaps {
		if c.Name == name {
			return c
		}
	}
	t.Fatalf("no ConfigMap %s is generated", name)
	return configMap{}
}
