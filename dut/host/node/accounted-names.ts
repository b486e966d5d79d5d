// The functions, getters and objects of Node 20, 22, 24 and 26 that dut has accounted for. Each keeps no hidden state,
// or has a guard or a tripwire. Each reads no file, or is logged as an input. Add a name only after reading its source.

/** The names, by their owner: a built-in module, `globalThis`, or the prototype of a global. */
export const ACCOUNTED_NAMES: Record<string, string> = {
  globalThis: `
    AbortController AbortSignal AggregateError Array ArrayBuffer AsyncDisposableStack atob Atomics BigInt
    BigInt64Array BigUint64Array Blob Boolean BroadcastChannel btoa Buffer ByteLengthQueuingStrategy
    clearImmediate clearInterval clearTimeout CloseEvent CompressionStream console CountQueuingStrategy Crypto
    crypto CryptoKey CustomEvent DataView Date decodeURI decodeURIComponent DecompressionStream
    DisposableStack DOMException encodeURI encodeURIComponent Error ErrorEvent escape eval EvalError Event
    EventSource EventTarget fetch File FinalizationRegistry Float16Array Float32Array Float64Array FormData
    Function gc global globalThis Headers Infinity Int16Array Int32Array Int8Array Intl isFinite isNaN
    Iterator JSON localStorage Map Math MessageChannel MessageEvent MessagePort NaN navigator Navigator Number
    Object parseFloat parseInt Performance performance PerformanceEntry PerformanceMark PerformanceMeasure
    PerformanceObserver PerformanceObserverEntryList PerformanceResourceTiming process Promise Proxy
    queueMicrotask QuotaExceededError RangeError ReadableByteStreamController ReadableStream
    ReadableStreamBYOBReader ReadableStreamBYOBRequest ReadableStreamDefaultController
    ReadableStreamDefaultReader ReferenceError Reflect RegExp Request Response sessionStorage Set setImmediate
    setInterval setTimeout SharedArrayBuffer String structuredClone SubtleCrypto SuppressedError Symbol
    SyntaxError Temporal TextDecoder TextDecoderStream TextEncoder TextEncoderStream TransformStream
    TransformStreamDefaultController TypeError Uint16Array Uint32Array Uint8Array Uint8ClampedArray undefined
    unescape URIError URL URLPattern URLSearchParams WeakMap WeakRef WeakSet WebAssembly WebSocket
    WritableStream WritableStreamDefaultController WritableStreamDefaultWriter`,
  navigator: `
    constructor hardwareConcurrency language languages locks platform userAgent`,
  performance: `
    clearMarks clearMeasures clearResourceTimings constructor eventLoopUtilization getEntries getEntriesByName
    getEntriesByType mark markResourceTiming measure nodeTiming now onresourcetimingbufferfull
    setResourceTimingBufferSize timeOrigin timerify toJSON`,
  assert: `
    Assert AssertionError CallTracker deepEqual deepStrictEqual doesNotMatch doesNotReject doesNotThrow equal
    fail ifError match notDeepEqual notDeepStrictEqual notEqual notStrictEqual ok partialDeepStrictEqual
    prototype rejects strict strictEqual throws`,
  "assert/strict": `
    Assert AssertionError CallTracker deepEqual deepStrictEqual doesNotMatch doesNotReject doesNotThrow equal
    fail ifError match notDeepEqual notDeepStrictEqual notEqual notStrictEqual ok partialDeepStrictEqual
    prototype rejects strict strictEqual throws`,
  buffer: `
    atob Blob btoa Buffer constants File INSPECT_MAX_BYTES isAscii isLatin1 isUtf8 resolveObjectURL SlowBuffer
    transcode`,
  child_process: `
    _forkChild ChildProcess exec execFile execFileSync execSync fork spawn spawnSync`,
  console: `
    _stderr _stderrErrorHandler _stdout _stdoutErrorHandler _times assert clear Console context count
    countReset createTask debug dir dirxml error group groupCollapsed groupEnd info log profile profileEnd
    table time timeEnd timeLog timeStamp trace warn`,
  crypto: `
    argon2 argon2Sync Certificate checkPrime checkPrimeSync Cipher Cipheriv constants createCipher
    createCipheriv createDecipher createDecipheriv createDiffieHellman createDiffieHellmanGroup createECDH
    createHash createHmac createMac createPrivateKey createPublicKey createSecretKey createSign createVerify
    decapsulate Decipher Decipheriv DiffieHellman diffieHellman DiffieHellmanGroup ECDH encapsulate fips
    generateKey generateKeyPair generateKeyPairSync generateKeySync generatePrime generatePrimeSync
    getCipherInfo getCiphers getCurves getDiffieHellman getFips getHashes getMacs getRandomValues Hash hash
    hkdf hkdfSync Hmac KeyObject parsePKCS12 pbkdf2 pbkdf2Sync privateDecrypt privateEncrypt prng
    pseudoRandomBytes publicDecrypt publicEncrypt randomBytes randomFill randomFillSync randomInt randomUUID
    randomUUIDv7 rng scrypt scryptSync secureHeapUsed setEngine setFips Sign sign subtle timingSafeEqual
    verify Verify webcrypto X509Certificate`,
  events: `
    addAbortListener captureRejections defaultMaxListeners EventEmitter EventEmitterAsyncResource
    getEventListeners getMaxListeners init listenerCount on once prototype setMaxListeners`,
  fs: `
    _toUnixTimestamp access accessSync appendFile appendFileSync chmod chmodSync chown chownSync close
    closeSync constants copyFile copyFileSync cp cpSync createReadStream createWriteStream Dir Dirent exists
    existsSync F_OK fchmod fchmodSync fchown fchownSync fdatasync fdatasyncSync FileReadStream FileWriteStream
    fstat fstatSync fsync fsyncSync ftruncate ftruncateSync futimes futimesSync glob globSync lchown
    lchownSync link linkSync lstat lstatSync lutimes lutimesSync mkdir mkdirSync mkdtemp mkdtempDisposableSync
    mkdtempSync open openAsBlob opendir opendirSync openSync promises R_OK read readdir readdirSync readFile
    readFileSync readlink readlinkSync ReadStream readSync readv readvSync realpath realpathSync rename
    renameSync rm rmdir rmdirSync rmSync stat statfs statfsSync Stats statSync symlink symlinkSync truncate
    truncateSync unlink unlinkSync unwatchFile Utf8Stream utimes utimesSync W_OK watch watchFile write writeFile
    writeFileSync WriteStream writeSync writev writevSync X_OK`,
  "fs/promises": `
    access appendFile chmod chown constants copyFile cp glob lchmod lchown link lstat lutimes mkdir mkdtemp
    mkdtempDisposable open opendir readdir readFile readlink realpath rename rm rmdir stat statfs symlink
    truncate unlink utimes watch writeFile`,
  module: `
    _cache _debug _extensions _findPath _initPaths _load _nodeModulePaths _pathCache _preloadModules
    _readPackage _resolveFilename _resolveLookupPaths _stat builtinModules constants createRequire
    enableCompileCache findPackageJSON findSourceMap flushCompileCache getCompileCacheDir getSourceMapsSupport
    globalPaths isBuiltin Module prototype register registerHooks runMain setSourceMapsSupport SourceMap
    stripTypeScriptTypes syncBuiltinESMExports wrap wrapper`,
  os: `
    arch availableParallelism constants cpus endianness freemem getPriority homedir hostname loadavg machine
    networkInterfaces platform release setPriority tmpdir totalmem type uptime userInfo version`,
  path: `
    _makeLong basename dirname extname format isAbsolute join matchesGlob normalize parse posix relative
    resolve toNamespacedPath win32`,
  process: `
    _debugEnd _debugProcess _events _exiting _fatalException _getActiveHandles _getActiveRequests _kill
    _linkedBinding _preload_modules _rawDebug _startProfilerIdleNotifier _stopProfilerIdleNotifier
    _tickCallback abort allowedNodeEnvironmentFlags argv assert availableMemory binding channel chdir config
    constrainedMemory cpuUsage cwd disconnect dlopen emitWarning env execArgv execve exit exitCode features
    finalization getActiveResourcesInfo getBuiltinModule getegid geteuid getgid getgroups getuid
    hasUncaughtExceptionCaptureCallback hrtime initgroups kill loadEnvFile mainModule memoryUsage
    moduleLoadList nextTick openStdin reallyExit ref release report resourceUsage send setegid seteuid setgid
    setgroups setSourceMapsEnabled setuid setUncaughtExceptionCaptureCallback sourceMapsEnabled stderr stdin
    stdout threadCpuUsage umask unref uptime versions`,
  punycode: `
    decode encode toASCII toUnicode ucs2`,
  querystring: `
    decode encode escape parse stringify unescape unescapeBuffer`,
  readline: `
    clearLine clearScreenDown createInterface cursorTo emitKeypressEvents Interface moveCursor promises`,
  "readline/promises": `
    createInterface Interface Readline`,
  stream: `
    _isArrayBufferView _isUint8Array _uint8ArrayToBuffer addAbortSignal compose destroy Duplex duplexPair
    finished getDefaultHighWaterMark isDestroyed isDisturbed isErrored isReadable isWritable PassThrough
    pipeline promises prototype Readable setDefaultHighWaterMark Stream Transform Writable`,
  "stream/consumers": `
    arrayBuffer blob buffer bytes json text`,
  "stream/promises": `
    finished pipeline`,
  "stream/web": `
    ByteLengthQueuingStrategy CompressionStream CountQueuingStrategy DecompressionStream
    ReadableByteStreamController ReadableStream ReadableStreamBYOBReader ReadableStreamBYOBRequest
    ReadableStreamDefaultController ReadableStreamDefaultReader ReadableStreamTee TextDecoderStream
    TextEncoderStream TransformStream TransformStreamDefaultController WritableStream
    WritableStreamDefaultController WritableStreamDefaultWriter`,
  string_decoder: `
    StringDecoder`,
  timers: `
    _unrefActive active clearImmediate clearInterval clearTimeout enroll promises setImmediate setInterval
    setTimeout unenroll`,
  "timers/promises": `
    scheduler setImmediate setInterval setTimeout`,
  tty: `
    isatty ReadStream WriteStream`,
  url: `
    domainToASCII domainToUnicode fileURLToPath fileURLToPathBuffer format parse pathToFileURL resolve
    resolveObject Url URL URLPattern URLSearchParams urlToHttpOptions`,
  util: `
    _errnoException _exceptionWithHostPort _extend aborted callbackify convertProcessSignalToExitCode debounce
    debug debuglog deprecate diff format formatWithOptions getCallSite getCallSites getSystemErrorMap
    getSystemErrorMessage getSystemErrorName inherits inspect isArray isBoolean isBuffer isDate
    isDeepStrictEqual isError isFunction isNull isNullOrUndefined isNumber isObject isPartialDeepStrictEqual
    isPrimitive isRegExp isString isSymbol isUndefined log markPromiseAsHandled MIMEParams MIMEType parseArgs
    parseEnv promisify setTraceSigInt stripVTControlCharacters styleText TextDecoder TextEncoder throttle
    toUSVString transferableAbortController transferableAbortSignal types`,
  "util/types": `
    isAnyArrayBuffer isArgumentsObject isArrayBuffer isArrayBufferView isAsyncFunction isBigInt64Array
    isBigIntObject isBigUint64Array isBooleanObject isBoxedPrimitive isCryptoKey isDataView isDate isExternal
    isFloat16Array isFloat32Array isFloat64Array isGeneratorFunction isGeneratorObject isInt16Array
    isInt32Array isInt8Array isKeyObject isMap isMapIterator isModuleNamespaceObject isNativeError
    isNumberObject isPromise isProxy isRegExp isSet isSetIterator isSharedArrayBuffer isStringObject
    isSymbolObject isTypedArray isUint16Array isUint32Array isUint8Array isUint8ClampedArray isWeakMap
    isWeakSet`,
  worker_threads: `
    BroadcastChannel getEnvironmentData isMarkedAsUntransferable locks markAsUncloneable markAsUntransferable
    MessageChannel MessagePort moveMessagePortToContext postMessageToThread receiveMessageOnPort
    resourceLimits setEnvironmentData Worker`,
  zlib: `
    brotliCompress BrotliCompress brotliCompressSync BrotliDecompress brotliDecompress brotliDecompressSync
    codes constants crc32 crc32c createBrotliCompress createBrotliDecompress createDeflate createDeflateRaw
    createGunzip createGzip createInflate createInflateRaw createUnzip createZstdCompress createZstdDecompress
    Deflate deflate deflateRaw DeflateRaw deflateRawSync deflateSync getMaxZipContentSize Gunzip gunzip
    gunzipSync Gzip gzip gzipSync inflate Inflate InflateRaw inflateRaw inflateRawSync inflateSync Unzip unzip
    unzipSync zstdCompress ZstdCompress zstdCompressSync zstdDecompress ZstdDecompress zstdDecompressSync`,
  dgram: `
    _createSocketHandle createSocket Socket`,
  diagnostics_channel: `
    channel Channel hasSubscribers subscribe tracingChannel unsubscribe`,
  dns: `
    getDefaultResultOrder getServers lookup lookupService promises resolve resolve4 resolve6 resolveAny
    resolveCaa resolveCname resolveMx resolveNaptr resolveNs resolvePtr Resolver resolveSoa resolveSrv
    resolveTlsa resolveTxt reverse setDefaultResultOrder setServers`,
  "dns/promises": `
    getDefaultResultOrder getServers lookup lookupService resolve resolve4 resolve6 resolveAny resolveCaa
    resolveCname resolveMx resolveNaptr resolveNs resolvePtr Resolver resolveSoa resolveSrv resolveTlsa
    resolveTxt reverse setDefaultResultOrder setServers`,
  http: `
    _connectionListener Agent ClientRequest CloseEvent createServer get globalAgent IncomingMessage
    isValidHeaderName isValidHeaderValue maxHeaderSize MessageEvent METHODS OutgoingMessage request Server
    ServerResponse setGlobalProxyFromEnv setMaxIdleHTTPParsers STATUS_CODES validateHeaderName
    validateHeaderValue WebSocket websocketMask websocketUnmask`,
  http2: `
    connect constants createSecureServer createServer getDefaultSettings getPackedSettings getUnpackedSettings
    Http2ServerRequest Http2ServerResponse performServerHandshake`,
  https: `
    Agent createServer get globalAgent request Server`,
  net: `
    _createServerHandle _normalizeArgs _setSimultaneousAccepts BlockList connect createConnection createServer
    getDefaultAutoSelectFamily getDefaultAutoSelectFamilyAttemptTimeout isIP isIPv4 isIPv6 Server
    setDefaultAutoSelectFamily setDefaultAutoSelectFamilyAttemptTimeout Socket SocketAddress Stream`,
  tls: `
    checkServerIdentity connect convertALPNProtocols createSecureContext createSecurePair createServer
    getCACertificates getCertificateCompressionAlgorithms getCiphers rootCertificates SecureContext Server
    setDefaultCACertificates TLSSocket`,
};
