"""Examples and icons; installed as `pdldr_resources`."""
