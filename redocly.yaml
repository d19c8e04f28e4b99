extends: [recommended-strict]
rules:
  operation-description: error
  # The API has no licence to name.
  info-license: off
  # A download's only success is its redirect.
  operation-2xx-response: off
  # A literal segment wins over a parameter, in API Gateway as in OpenAPI.
  no-ambiguous-paths: off
