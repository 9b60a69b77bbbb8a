"""What a project and a tier are: their names, their places on disk, and listing them. Nothing here changes a tier."""
