package objects

import (
	corev1 "k8s.io/api/core/v1"
	networkingv1 "k8s.io/api/networking/v1"
)

// These types are never filled. They say which fields a component or an implicit parameter has, and of what type.
// A field of the outer type hides one of an embedded type.

type workloadShape struct {
	AppType     string         `json:"apptype"`
	ServiceName string         `json:"statefulSetServiceName"`
	Replicas    int32          `json:"replicas"`
	Schedule    string         `json:"schedule"`
	ExtraSpecs  map[string]any `json:"extraSpecs"`
	Autoscaler  struct {
		Enabled     bool             `json:"enabled"`
		MinReplicas int32            `json:"minReplicas"`
		MaxReplicas int32            `json:"maxReplicas"`
		CPU         utilizationShape `json:"cpu"`
		Memory      utilizationShape `json:"memory"`
	} `json:"hpa"`
}

type utilizationShape struct {
	AverageUtilization int32 `json:"averageUtilization"`
}

type containerShape struct {
	corev1.Container
	Image imageShape `json:"image"`
}

// imageShape may also be written as a string.
type imageShape struct {
	Repository string `json:"repository"`
	Tag        string `json:"tag"`
	PullPolicy string `json:"pullPolicy"`
}

type metadataShape struct {
	Labels      map[string]string `json:"labels"`
	Annotations map[string]string `json:"annotations"`
}

type serviceShape struct {
	corev1.ServiceSpec
	metadataShape
	Ports []struct {
		corev1.ServicePort
		Range int32 `json:"range"`
	} `json:"ports"`
	FullNameOverride bool `json:"fullNameOverride"`
	NameOverride     any  `json:"nameOverride"`
}

type claimShape struct {
	metadataShape
	Spec corev1.PersistentVolumeClaimSpec `json:"spec"`
}

type configMapShape struct {
	metadataShape
	Name       string            `json:"name"`
	Data       map[string]string `json:"data"`
	BinaryData map[string]string `json:"binaryData"`
	Immutable  bool              `json:"immutable"`
}

type ingressShape struct {
	networkingv1.IngressSpec
	metadataShape
	Enabled   bool   `json:"enabled"`
	ClassName string `json:"className"`
}

type restartPolicyShape struct {
	Policy string `json:"policy"`
}

type serviceAccountShape struct {
	metadataShape
	Name   string `json:"name"`
	Create bool   `json:"create"`
}

// applicationSpecShape is a workload with all that belongs to it, as the parameter applicationSpecs addresses it.
type applicationSpecShape struct {
	corev1.PodSpec
	workloadShape
	Containers     map[string]containerShape `json:"containers"`
	InitContainers []containerShape          `json:"initContainers"`
	Services       map[string]serviceShape   `json:"services"`
}

// implicitShape lists the parameters that every microservice has.
type implicitShape struct {
	ImagePullSecrets []corev1.LocalObjectReference   `json:"imagePullSecrets"`
	Replicas         int32                           `json:"replicas"`
	Resources        corev1.ResourceRequirements     `json:"resources"`
	PodAnnotations   map[string]string               `json:"podAnnotations"`
	PodLabels        map[string]string               `json:"podLabels"`
	SvcAnnotations   map[string]string               `json:"svcAnnotations"`
	SvcLabels        map[string]string               `json:"svcLabels"`
	VisibleGPUs      []string                        `json:"ucfVisibleGpus"`
	StorageClaims    map[string]claimShape           `json:"storageClaims"`
	ApplicationSpecs map[string]applicationSpecShape `json:"applicationSpecs"`
	Configs          map[string]any                  `json:"configs"`
	Ingress          ingressShape                    `json:"ingress"`
	NodeSelector     map[string]string               `json:"nodeSelector"`
	Tolerations      []corev1.Toleration             `json:"tolerations"`
	Affinity         corev1.Affinity                 `json:"affinity"`
	FullNameOverride bool                            `json:"fullNameOverride"`
	NameOverride     any                             `json:"nameOverride"`
	NameSuffix       string                          `json:"nameSuffix"`
}
