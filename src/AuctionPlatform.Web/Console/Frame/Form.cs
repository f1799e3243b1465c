using System.Globalization;
using AuctionPlatform.Tables;
using Microsoft.Extensions.Primitives;

namespace AuctionPlatform.Web.WebConsole.Frame;

/// <summary>
/// What the visitor typed and what is wrong with it, so that a page can show each fault beside its field.
/// </summary>
internal sealed class Form(IEnumerable<KeyValuePair<string, StringValues>> fields)
{
    private static readonly Refusal SiloAway = Refusal.Unavailable(
        "A server did not answer, so this may or may not have taken effect. Reload the page to see."
    );

    private readonly Dictionary<string, string> _values = fields.ToDictionary(
        field => field.Key,
        field => field.Value.FirstOrDefault() ?? ""
    );
    private readonly Dictionary<string, Refusal> _faults = [];

    public bool HasFaults => _faults.Count > 0;

    public Refusal? FirstFault => _faults.Values.FirstOrDefault();

    public int Status => FirstFault is { } fault ? (int)fault.Kind : StatusCodes.Status200OK;

    /// <summary>The trimmed text of a field; empty if it is absent.</summary>
    public string this[string field]
    {
        get => Raw(field).Trim();
        set => _values[field] = value;
    }

    /// <summary>As the API explains a failure, but with no advice about headers.</summary>
    public static Refusal? Explain(Exception failure) =>
        failure is OrleansException or TimeoutException or OperationCanceledException
            ? SiloAway
            : ErrorMiddleware.Explain(failure);

    public string Raw(string field) => _values.GetValueOrDefault(field, "");

    /// <summary>The key that <see cref="PostForm.Once"/> adds to a form.</summary>
    public string? IdempotencyKey() => Text("once", "The form's key");

    /// <summary>Whether a field has a value or a fault, and so must not be folded away.</summary>
    public bool IsUsed(string field) => this[field].Length > 0 || FaultOf(field) is not null;

    /// <summary>The names of the fields that start so and have a value, such as a list's ticked boxes.</summary>
    public IEnumerable<string> FieldsStartingWith(string start) =>
        _values.Keys.Where(name => name.StartsWith(start, StringComparison.Ordinal) && this[name].Length > 0);

    public void Default(string field, string value) => _values.TryAdd(field, value);

    /// <summary>Whether the form was last shown with just these warnings. Its field <c>noted</c> will now say so.</summary>
    public bool WasWarnedOf(IEnumerable<string?> warnings)
    {
        var text = string.Join(' ', warnings).ReplaceLineEndings(" ").Trim();
        var wasShown = text.Length == 0 || this["noted"] == text;
        this["noted"] = text;
        return wasShown;
    }

    public string? FaultOf(string field) => _faults.GetValueOrDefault(field)?.Message;

    public void Fault(string field, string message) => _faults.TryAdd(field, Refusal.BadInput(message));

    /// <summary>Reads a field that may be empty. Bad input becomes the field's fault.</summary>
    public T? Read<T>(string field, Func<string, T?> parse) =>
        this[field] is { Length: > 0 } text ? Try(field, () => parse(text)) : default;

    public T? Try<T>(string field, Func<T?> read)
    {
        try
        {
            return read();
        }
        catch (InvalidAuctionException error)
        {
            Fault(field, error.Message);
            return default;
        }
    }

    /// <summary>As <see cref="TryAsync"/>, but nothing is called if the form has a fault already.</summary>
    public async Task<T?> SubmitAsync<T>(string field, Func<Task<Result<T>>> call)
        where T : class => HasFaults ? null : await TryAsync(field, call);

    /// <summary>Calls a service. A refusal becomes the field's fault.</summary>
    public async Task<T?> TryAsync<T>(string field, Func<Task<Result<T>>> call)
        where T : class
    {
        Result<T> result;
        try
        {
            result = await call();
        }
        catch (Exception failure) when (Explain(failure) is { } refusal)
        {
            result = refusal;
        }

        if (result.Refused)
        {
            _faults.TryAdd(field, result.Refusal);
        }

        return result.Value;
    }

    public string? Text(string field, string what) => Read(field, text =>
        {
            Validation.CheckText(text, what);
            return text;
        });

    public string? Email() => Read("email", text =>
        {
            Emails.Check(text, "The email");
            return text;
        });

    public int? Whole(string field, int least, int most) => Read<int?>(field, text => ParseWhole(text, least, most));

    /// <summary>With either decimal mark. Given the round's currency, that may be typed beside the number.</summary>
    public Exact? Number(string field, string what, string? currency = null) =>
        Read<Exact?>(field, text => TypedNumber.Read(text, what, currency));

    private static int ParseWhole(string text, int least, int most)
    {
        var isWhole = int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out var number);
        if (!isWhole || number < least || number > most)
        {
            throw new InvalidAuctionException(
                $"Write a whole number from {Words.Number(least)} to {Words.Number(most)}."
            );
        }

        return number;
    }
}
