using System.Collections.Concurrent;
using System.Reflection;
using AuctionPlatform.Server.ReadModels;
using Microsoft.AspNetCore.Http.Metadata;

namespace AuctionPlatform.Web.Http;

// The framework's own binding would answer bad input with an empty 400, and join a parameter that is given twice.

/// <summary>A handler's parameter: the request's body, as strict JSON.</summary>
internal sealed record Body<T>(T Value) : IEndpointParameterMetadataProvider
{
    public static async ValueTask<Body<T>?> BindAsync(HttpContext context) =>
        new(await context.Request.ReadJsonAsync<T>());

    public static void PopulateMetadata(ParameterInfo parameter, EndpointBuilder builder) =>
        builder.Metadata.Add(new RequestShape(typeof(T)));
}

/// <summary>Describes a <see cref="Query{T}"/> or a <see cref="Header{T}"/>.</summary>
[AttributeUsage(AttributeTargets.Parameter)]
internal sealed class AboutAttribute(string description) : Attribute
{
    // Reflection is too slow to repeat for every bid.
    private static readonly ConcurrentDictionary<ParameterInfo, AboutAttribute?> Known = new();

    public string Description => description;

    /// <summary>Its name in the request, if that is not its name in the handler.</summary>
    public string? Name { get; init; }

    /// <summary>The least that a number may be.</summary>
    public long Least { get; init; }

    public static AboutAttribute Of(ParameterInfo parameter) =>
        Known.GetOrAdd(parameter, static parameter => parameter.GetCustomAttribute<AboutAttribute>())
        ?? throw new InvalidOperationException($"'{parameter.Name}' of {parameter.Member.Name} needs [About].");

    public string NameOf(ParameterInfo parameter) => Name ?? parameter.Name!;

    public T? Parse<T>(string? text, string what) =>
        text is null
            ? default
            : (T)Parameters.Parse(Nullable.GetUnderlyingType(typeof(T)) ?? typeof(T), text, what, Least);
}

/// <summary>
/// A handler's parameter: an optional one in the query, of a type that <see cref="Parameters.Parse"/> reads.
/// </summary>
internal sealed record Query<T>(T? Value) : IEndpointParameterMetadataProvider
{
    public static ValueTask<Query<T>?> BindAsync(HttpContext context, ParameterInfo parameter)
    {
        var about = AboutAttribute.Of(parameter);
        var name = about.NameOf(parameter);
        return new(new Query<T>(about.Parse<T>(context.Request.Text(name), Parameters.InQuery(name))));
    }

    public static void PopulateMetadata(ParameterInfo parameter, EndpointBuilder builder)
    {
        var about = AboutAttribute.Of(parameter);
        builder.Metadata.Add(new ParameterShape(about.NameOf(parameter), typeof(T), about.Description));
    }
}

/// <summary>A handler's parameter: an optional header.</summary>
internal sealed record Header<T>(T? Value) : IEndpointParameterMetadataProvider
{
    public static ValueTask<Header<T>?> BindAsync(HttpContext context, ParameterInfo parameter)
    {
        var about = AboutAttribute.Of(parameter);
        var name = about.NameOf(parameter);
        return new(new Header<T>(about.Parse<T>(context.Request.Header(name), Parameters.InHeader(name))));
    }

    public static void PopulateMetadata(ParameterInfo parameter, EndpointBuilder builder)
    {
        var about = AboutAttribute.Of(parameter);
        builder.Metadata.Add(new ParameterShape(about.NameOf(parameter), typeof(T), about.Description, InHeader: true));
    }
}

/// <summary>A handler's parameter: the header that makes a request safe to repeat.</summary>
internal sealed record IdempotencyKey(string? Value) : IEndpointParameterMetadataProvider
{
    private const string Name = "Idempotency-Key";

    public static ValueTask<IdempotencyKey?> BindAsync(HttpContext context)
    {
        // The header's standard puts the key in quotes, and most callers do not.
        var key = context.Request.Header(Name);
        return new(new IdempotencyKey(key is ['"', _, .., '"'] ? key[1..^1] : key));
    }

    public static void PopulateMetadata(ParameterInfo parameter, EndpointBuilder builder) =>
        builder.Metadata.Add(
            new ParameterShape(
                Name,
                typeof(string),
                "A random text of 16 characters or more. "
                    + "A repeat of a request that succeeded gets the first reply, and changes nothing.",
                InHeader: true
            )
        );
}

/// <summary>A handler's parameter: <c>after</c> and <c>limit</c>.</summary>
internal sealed record PageQuery(string? After, int Limit) : IEndpointParameterMetadataProvider
{
    private const int DefaultItems = 100;

    /// <summary><see cref="After"/>, for a list whose cursor is a number.</summary>
    public long? AfterNumber => After is null ? null : Parameters.Number(After, Parameters.InQuery("after"));

    public static ValueTask<PageQuery?> BindAsync(HttpContext context) => new(Of(context.Request));

    /// <summary>
    /// A larger limit than a page holds is no fault: the page ends early and says where the next starts.
    /// </summary>
    public static PageQuery Of(HttpRequest request)
    {
        var asked = request.Number("limit", least: 1) ?? DefaultItems;
        return new(request.Text("after"), (int)Math.Min(asked, ApiLimits.PageItems));
    }

    public static void PopulateMetadata(ParameterInfo parameter, EndpointBuilder builder)
    {
        var limit =
            $"The most items to return: {DefaultItems} unless given, and never more than {ApiLimits.PageItems}.";
        builder.Metadata.Add(new ParameterShape("after", typeof(string), "The `next` of the page before."));
        builder.Metadata.Add(new ParameterShape("limit", typeof(int), limit));
    }
}

/// <summary>A handler's parameter: <c>order</c>, <c>after</c> and <c>limit</c>.</summary>
internal sealed record OrderedPageQuery(Paging Paging) : IEndpointParameterMetadataProvider
{
    private enum Order
    {
        Oldest,
        Newest,
    }

    public static ValueTask<OrderedPageQuery?> BindAsync(HttpContext context)
    {
        var page = PageQuery.Of(context.Request);
        var isNewestFirst = context.Request.Choice<Order>("order") == Order.Newest;
        return new(new OrderedPageQuery(new Paging(page.AfterNumber, page.Limit, isNewestFirst)));
    }

    public static void PopulateMetadata(ParameterInfo parameter, EndpointBuilder builder)
    {
        builder.Metadata.Add(new ParameterShape("order", typeof(string), "`oldest` (the default) or `newest` first."));
        PageQuery.PopulateMetadata(parameter, builder);
    }
}
