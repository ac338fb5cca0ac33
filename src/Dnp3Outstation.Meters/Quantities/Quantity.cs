namespace Dnp3Outstation.Meters.Quantities;

/// <summary>
/// The name by which a backend and a profile agree on a value: a standard one in base units, such as <c>voltage.l1</c>, or any other,
/// such as the name of a point in a point list. Names are compared exactly.
/// </summary>
public readonly partial record struct Quantity
{
    private readonly string? _name;

    /// <summary>Names a quantity, standard or not.</summary>
    /// <exception cref="ArgumentException">The name is blank.</exception>
    public Quantity(string name)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(name);
        _name = name;
    }

    /// <summary>The name; empty for the default value.</summary>
    public string Name => _name ?? "";

    /// <summary>The kind and unit of a standard quantity, or null for any other name.</summary>
    public QuantityInfo? Standard => QuantityCatalog.Describe(this);

    /// <summary>Names a quantity, standard or not.</summary>
    public static implicit operator Quantity(string name) => new(name);

    /// <summary>Reads the name of a standard quantity as a person typed it, in any letter case.</summary>
    /// <exception cref="FormatException">It is not a standard name. The message offers the nearest one.</exception>
    public static Quantity Parse(string text) => TryParse(text, out var quantity)
        ? quantity
        : throw new FormatException($"'{PlainText.Escape(text)}' is not a standard quantity.{QuantityCatalog.Suggest(text)}");

    /// <summary>Reads the name of a standard quantity as a person typed it, in any letter case.</summary>
    /// <returns>Whether it is a standard name.</returns>
    public static bool TryParse(string? text, out Quantity quantity)
    {
        quantity = string.IsNullOrWhiteSpace(text) ? default : new(text.Trim().ToLowerInvariant());
        if (quantity.Standard is null)
        {
            quantity = default;
            return false;
        }

        return true;
    }

    /// <inheritdoc/>
    public override string ToString() => Name;
}
