"""Every change to a project: fields, highlights, creating, moving and trashing, each with its history."""
