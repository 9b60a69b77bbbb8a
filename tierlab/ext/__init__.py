"""Extensions. Each has an `extend_project(project)` for `cas_project.py` to call."""
