add_folders_except()
