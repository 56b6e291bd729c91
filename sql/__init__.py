"""The method, one view a file: v1/<stage>/<view>.sql."""
