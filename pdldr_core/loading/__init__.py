"""The loading: counting its cycles, and allowing for their means."""
