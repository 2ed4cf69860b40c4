from bankaccess.topics import gradients

gradients.sure_page()
