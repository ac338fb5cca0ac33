namespace Dnp3Outstation.Channels;

/// <summary>A channel could not be opened. The message is one line that names the port or device and the cause.</summary>
/// <param name="message">The port or device, and the cause.</param>
/// <param name="innerException">The system's own error, if there was one.</param>
public sealed class ChannelException(string message, Exception? innerException = null) : IOException(message, innerException);
