namespace Dnp3Outstation.Storage;

/// <summary>A store could not be opened or written. The message is one line that names the place and the cause.</summary>
/// <param name="message">The place and the cause.</param>
/// <param name="innerException">The underlying error, if there was one.</param>
public sealed class StoreException(string message, Exception? innerException = null) : IOException(message, innerException);
