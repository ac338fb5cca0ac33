using Dnp3Outstation.Points;

namespace Dnp3Outstation;

/// <summary>A part that configures an outstation and then runs beside it, such as a device profile with its meter.</summary>
public interface IOutstationModule
{
    /// <summary>
    /// Declares points, handlers and defaults. Called as the outstation is built, after the application's own calls to the builder,
    /// and again on a fresh builder for every <see cref="Outstation.Rebuild"/>.
    /// </summary>
    void Configure(OutstationBuilder builder);

    /// <summary>Gets ready; masters cannot connect until this returns. An exception fails the start.</summary>
    ValueTask StartAsync(Outstation outstation, CancellationToken cancellationToken);

    /// <summary>Runs, once started, until the outstation stops. An exception is logged and sets IIN1.6 (DEVICE_TROUBLE).</summary>
    Task RunAsync(Outstation outstation, CancellationToken stopping);

    /// <summary>
    /// Called after <see cref="Outstation.Rebuild"/> has replaced the points, which have no values yet. No lock is held, and masters'
    /// requests wait until it returns.
    /// </summary>
    void OnRebuilt(Outstation outstation)
    {
    }

    /// <summary>Says what one of the module's points means, for documents about the outstation. Null for any other point.</summary>
    PointDescription? Describe(Point point) => null;
}
