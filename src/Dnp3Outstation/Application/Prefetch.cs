using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;

namespace Dnp3Outstation.Application;

/// <summary>
/// Asks an x86 processor to fetch memory that is about to be read. Among many outstations, a poll finds nothing of its own in the cache,
/// and would wait for one object after another. Objects that were made together lie together, so one address covers many of them.
/// <para>
/// It is only a hint. Nothing is read or written, so an address that the garbage collector has outdated does no harm.
/// </para>
/// </summary>
internal static class Prefetch
{
    private const int CacheLine = 64;

    /// <summary>Where an object lies at this moment.</summary>
    public static nint AddressOf(object item) => Unsafe.As<object, nint>(ref item);

    public static unsafe void From(nint address, int octets)
    {
        if (Sse.IsSupported && address != 0)
        {
            for (var at = 0; at < octets + CacheLine; at += CacheLine)
            {
                Sse.Prefetch0((void*)(address + at));
            }
        }
    }
}
