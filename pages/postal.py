from bankaccess.topics import postal

postal.page()
