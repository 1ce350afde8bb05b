FROM python:3.12-slim

RUN useradd --create-home rsn && install -d -o rsn /data && pip install --no-cache-dir uv
COPY . /src
RUN uv pip install --system --no-cache --compile-bytecode --constraints /src/constraints.txt /src \
    && rm -r /src

USER rsn
WORKDIR /home/rsn
ENV RSN_HOME=/data NUMBA_CACHE_DIR=/home/rsn/.cache/numba
# Compile the kernels now, and not at every container's start.
RUN python -c "from processing.seismology import location, source_evidence, trigger; \
    location.warm_up(); source_evidence.warm_up(); trigger.warm_up()"

VOLUME /data
EXPOSE 8000
CMD ["rsn", "serve", "--host", "0.0.0.0"]
