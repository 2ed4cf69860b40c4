from bankaccess.topics import access

access.page()
