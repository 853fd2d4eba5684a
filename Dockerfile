FROM python:3.12-slim

ENV PYTHONDONTWRITEBYTECODE=1 PIP_NO_CACHE_DIR=1
RUN useradd --create-home --uid 10001 tailpath
WORKDIR /app

COPY requirements.txt ./
RUN python -m pip install --requirement requirements.txt

COPY app.py LICENSE ./
COPY .streamlit/config.toml .streamlit/
COPY assets assets/
COPY docs/errata.md docs/
COPY evtcore evtcore/
COPY pages pages/
COPY tailpath tailpath/

USER 10001
EXPOSE 8501
HEALTHCHECK --interval=30s --timeout=5s --start-period=30s \
    CMD ["python", "-c", "import os, urllib.request as web; base = os.environ.get('STREAMLIT_SERVER_BASE_URL_PATH', '').strip('/'); web.build_opener(web.ProxyHandler({})).open('http://127.0.0.1:8501/' + f'{base}/_stcore/health'.lstrip('/'), timeout=4)"]
CMD ["python", "-m", "tailpath", "--host", "0.0.0.0", "--port", "8501", "--no-browser"]
