---
apiVersion: backstage.io/v1alpha1
kind: System
metadata:
  name: shop
spec:
  owner: retail
---
apiVersion: backstage.io/v1alpha1
kind: Component
metadata:
  annotations:
    patchbay/feature: orders
  name: orders
spec:
  consumesApis:
    - orders.rest
  dependsOn:
    - resource:edge.data-plane
    - resource:payments
    - resource:shop.db.outside
  lifecycle: production
  owner: user:ada
  providesApis:
    - orders.rest
  system: shop
  type: service
---
apiVersion: backstage.io/v1alpha1
kind: Component
metadata:
  annotations:
    patchbay/feature: web
    patchbay/feature-id: storefront
    patchbay/format: pratexo
    patchbay/version: "1.10"
  description: The shop's pages.
  links:
    - icon: WebAsset
      title: Service Domain
      url: https://shop.example.com
  name: web
  tags:
    - c++
    - e-commerce
spec:
  consumesApis:
    - orders.rest
  dependsOn:
    - component:orders
  lifecycle: production
  owner: retail
  providesApis:
    - web.http
  system: shop
  type: service
---
apiVersion: backstage.io/v1alpha1
kind: API
metadata:
  annotations:
    patchbay/feature: orders
    patchbay/ingress: rest
  name: orders.rest
  title: "orders: rest"
spec:
  definition: |
    openapi: 3.0.0
    paths: {$ref: paths.yaml}
  lifecycle: production
  owner: user:ada
  system: shop
  type: openapi
---
apiVersion: backstage.io/v1alpha1
kind: API
metadata:
  annotations:
    patchbay/feature: web
    patchbay/ingress: http
  name: web.http
  tags:
    - external
  title: "web: http"
spec:
  definition: The ingress http of web has no definition file.
  lifecycle: production
  owner: retail
  system: shop
  type: http
---
apiVersion: backstage.io/v1alpha1
kind: Resource
metadata:
  annotations:
    patchbay/feature: db
  description: A feature outside shop.
  name: shop.db.outside
  title: db
spec:
  owner: retail
  system: shop
  type: external-feature
---
apiVersion: backstage.io/v1alpha1
kind: Resource
metadata:
  annotations:
    patchbay/plane: edge
  name: edge.data-plane
  title: edge (data plane)
spec:
  owner: retail
  system: shop
  type: data-plane
---
apiVersion: backstage.io/v1alpha1
kind: Resource
metadata:
  annotations:
    patchbay/feature: payments
    patchbay/format: builtin
  name: payments
spec:
  owner: retail
  system: shop
  type: external-endpoint
