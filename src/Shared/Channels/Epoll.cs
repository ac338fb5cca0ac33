using System.Runtime.InteropServices;

namespace Dnp3Outstation.Channels;

/// <summary>The few calls of Linux's C library that a thread needs to serve many sockets.</summary>
internal static partial class Epoll
{
    public const int CloseOnExec = 0x80000;
    public const int Add = 1;
    public const int Delete = 2;
    public const int Modify = 3;
    public const int Readable = 0x1;
    public const int Writable = 0x4;
    public const int EdgeTriggered = 1 << 31;

    /// <summary>The size of an epoll_event in 32-bit words: the events, padding except on x86, and two words of data.</summary>
    public static readonly int EventWords = RuntimeInformation.ProcessArchitecture is Architecture.X64 or Architecture.X86 ? 3 : 4;

    public static readonly int TokenWord = EventWords - 2;

    [LibraryImport("libc", EntryPoint = "epoll_create1", SetLastError = true)]
    public static partial int Create(int flags);

    [LibraryImport("libc", EntryPoint = "epoll_ctl", SetLastError = true)]
    public static partial int Control(int epoll, int operation, int descriptor, ReadOnlySpan<int> epollEvent);

    [LibraryImport("libc", EntryPoint = "epoll_wait")]
    public static partial int Wait(int epoll, Span<int> events, int capacity, int timeoutMilliseconds);

    [LibraryImport("libc", EntryPoint = "eventfd", SetLastError = true)]
    public static partial int CreateSignal(uint count, int flags);

    [LibraryImport("libc", EntryPoint = "eventfd_write")]
    public static partial int Signal(int descriptor, ulong count);

    [LibraryImport("libc", EntryPoint = "close")]
    public static partial int Close(int descriptor);
}
