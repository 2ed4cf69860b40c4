from bankaccess.topics import gradients

gradients.page()
