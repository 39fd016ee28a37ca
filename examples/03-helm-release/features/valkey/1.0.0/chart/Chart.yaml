apiVersion: v2
name: valkey
description: One Valkey server, without persistence.
version: 1.0.0
appVersion: "8"
