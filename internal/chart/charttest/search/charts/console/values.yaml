port: 5601
