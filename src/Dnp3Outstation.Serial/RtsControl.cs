namespace Dnp3Outstation.Serial;

/// <summary>What the RTS line does. With hardware flow control it belongs to the driver, and only <see cref="On"/> is allowed.</summary>
public enum RtsControl
{
    /// <summary>Asserted while the port is open.</summary>
    On,

    /// <summary>Never asserted.</summary>
    Off,

    /// <summary>Asserted by the library for each transmission, and released up to a few milliseconds after its last octet.</summary>
    WhileSending,

    /// <summary>Asserted for each transmission by the Linux driver's RS-485 mode, which is exact.</summary>
    KernelRs485,

    /// <summary>As <see cref="KernelRs485"/>, for a transceiver that sends while RTS is not asserted.</summary>
    KernelRs485Inverted,
}
