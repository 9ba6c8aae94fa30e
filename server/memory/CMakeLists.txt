add_part(memory)
