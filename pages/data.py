from bankaccess.topics import datasets

datasets.page()
