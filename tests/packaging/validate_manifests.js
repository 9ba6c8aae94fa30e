// Checks the Kubernetes objects in a JSON array on standard input against the API's schema, and
// prints one line for each fault.
"use strict";

const objects = JSON.parse(require("fs").readFileSync(0, "utf8"));

// The validators let unknown fields pass. A field that they never read is such a one, so this
// wraps a value in proxies that strike each field off `unread` when it is first read.
function watch(value, path, unread) {
    if (value === null || typeof value !== "object") return value;
    const fields = Array.isArray(value) ? [] : {};
    for (const [key, field] of Object.entries(value)) {
        unread.add(`${path}/${key}`);
        fields[key] = watch(field, `${path}/${key}`, unread);
    }
    return new Proxy(fields, {
        get(target, key) {
            unread.delete(`${path}/${String(key)}`);
            return target[key];
        },
    });
}

for (const object of objects) {
    const model = require(`kubernetes-models/${object.apiVersion}`)[object.kind];
    const unread = new Set();
    try {
        model.prototype.validate.call(watch(object, "", unread));
    } catch (error) {
        console.log(`${object.kind}: ${error.message}`);
    }
    for (const path of unread) console.log(`${object.kind}: unknown field ${path}`);
}
