from bankaccess.topics import deserts

deserts.page()
