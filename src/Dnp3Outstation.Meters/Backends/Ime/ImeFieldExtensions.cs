using Dnp3Outstation.Meters.Quantities;

namespace Dnp3Outstation.Meters.Backends.Ime;

/// <summary>Connects the module's fields with the catalogue of quantities.</summary>
public static class ImeFieldExtensions
{
    /// <summary>The quantity that a field holds, such as <c>voltage.l1</c>.</summary>
    public static Quantity ToQuantity(this ImeField field) => ImeFieldInfo.Of(field).Quantity;
}
