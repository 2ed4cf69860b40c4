from bankaccess.topics import validation

validation.page()
