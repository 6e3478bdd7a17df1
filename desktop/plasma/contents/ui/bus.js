// Helpers for the replies of Plasma's D-Bus module.

/* eslint-disable no-unused-vars -- the QML files that import it use them */

// Calls done with the reply once it is there, and then frees it.
function whenFinished(reply, done) {
    reply.finished.connect(() => {
        done(reply);
        reply.destroy();
    });
}

// The module wraps each basic value in an object. This frees one, or those of a list.
function unwrap(value) {
    if (typeof value !== 'object')
        return value;
    return value.value ?? Array.from(value, unwrap);
}

// Makes a Map of a dictionary, with each value converted.
function toMap(dictionary, convert) {
    return new Map(Object.keys(dictionary).map(key => [key, convert(dictionary[key])]));
}
