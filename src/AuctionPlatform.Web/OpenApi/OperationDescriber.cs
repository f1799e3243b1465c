using System.Globalization;
using System.Text.Json;
using System.Text.Json.Nodes;
using AuctionPlatform.Client;
using Microsoft.AspNetCore.OpenApi;
using Microsoft.AspNetCore.WebUtilities;
using Microsoft.OpenApi;

namespace AuctionPlatform.Web.OpenApi;

/// <summary>
/// Adds to an operation what its route declares in our own types: roles, parameters, bodies and problems.
/// </summary>
internal sealed class OperationDescriber(Schemas schemas) : IOpenApiOperationTransformer
{
    public Task TransformAsync(
        OpenApiOperation operation,
        OpenApiOperationTransformerContext context,
        CancellationToken cancellationToken
    )
    {
        var declared = context.Description.ActionDescriptor.EndpointMetadata;
        DescribeRoles(operation, declared.OfType<AllowedRoles>().LastOrDefault(), context.Document!);
        if (declared.OfType<AdmitsKeyless>().Any())
        {
            operation.Description += " A round with open disclosure needs no key once it has ended.";
            operation.Security!.Add([]);
        }

        if (declared.OfType<AdmitsServing>().Any())
        {
            operation.Description += " A serving key will do.";
        }

        DescribeParameters(operation, declared, context.Description.RelativePath!);
        if (declared.OfType<RequestShape>().SingleOrDefault() is { } request)
        {
            operation.RequestBody = new OpenApiRequestBody
            {
                Required = AuctionJson.Options.GetTypeInfo(request.Body).Properties.Any(field => field.IsRequired),
                Content = schemas.Content("application/json", request.Body, inRequest: true),
            };
        }

        operation.Responses = [];
        foreach (var reply in declared.OfType<ReplyShape>().OrderBy(reply => reply.Status))
        {
            var words = declared
                .OfType<ReplyWords>()
                .LastOrDefault(words => (words.Status ?? reply.Status) == reply.Status);
            operation.Responses[Key(reply.Status)] = Describe(reply, words);
        }

        foreach (var codes in ProblemsOf(declared).Distinct().GroupBy(code => code.Status).OrderBy(codes => codes.Key))
        {
            // Most operations have the same problems, so each set of codes is written once.
            var name = string.Join('.', codes.Select(code => code.Name));
            context.Document!.AddComponent<IOpenApiResponse>(name, Describe([.. codes]));
            operation.Responses[Key(codes.Key)] = new OpenApiResponseReference(name, context.Document);
        }

        return Task.CompletedTask;
    }

    private static string Key(int status) => status.ToString(CultureInfo.InvariantCulture);

    private static void DescribeRoles(OpenApiOperation operation, AllowedRoles? allowed, OpenApiDocument document)
    {
        var roles = allowed?.Roles.Select(Account.Noun).ToArray() ?? [];
        var who = allowed is null ? "It needs no key." : $"Roles: {string.Join(", ", roles)}.";
        operation.Description = $"{operation.Description} {who}".TrimStart();
        operation.AddExtension(
            "x-roles",
            new JsonNodeExtension(new JsonArray([.. roles.Select(role => JsonValue.Create(role))]))
        );
        operation.Security = allowed is null ? [] : [new() { [new(ApiDocument.KeyScheme, document)] = [] }];
    }

    private static List<ErrorCode> ProblemsOf(IList<object> declared)
    {
        var codes = declared.OfType<RouteProblems>().SelectMany(problems => problems.Codes).ToList();
        var request = declared.OfType<RequestShape>().SingleOrDefault();
        if (request is not null || declared.OfType<ParameterShape>().Any())
        {
            codes.Add(ErrorCodes.BadInput);
        }

        if (request is not null)
        {
            codes.AddRange(ErrorCodes.RequestTooLarge, ErrorCodes.RequestTooSlow);
        }

        if (request is not null && request.Body.IsAssignableTo(typeof(Terms)))
        {
            codes.Add(ErrorCodes.PastLimit);
        }

        if (declared.OfType<RouteCost>().LastOrDefault()?.Cost != Cost.Probe)
        {
            codes.Add(ErrorCodes.Overloaded);
        }

        if (declared.OfType<AllowedRoles>().LastOrDefault() is not { } allowed)
        {
            return codes;
        }

        codes.AddRange(ErrorCodes.MissingKey, ErrorCodes.InvalidKey, ErrorCodes.Suspended);
        codes.AddRange(ErrorCodes.RateLimited, ErrorCodes.Unavailable);
        if (Enum.GetValues<Role>().Except(allowed.Roles).Any())
        {
            codes.Add(ErrorCodes.WrongRole);
        }

        return codes;
    }

    private void DescribeParameters(OpenApiOperation operation, IList<object> declared, string path)
    {
        operation.Parameters ??= [];
        foreach (var inPath in operation.Parameters)
        {
            inPath.Description ??= (inPath.Name, path.Split('/')[1]) switch
            {
                ("bidder", _) => "The bidder's id.",
                (var name, "series") => $"The series' {name}.",
                var (name, things) => $"The {things.TrimEnd('s')}'s {name}.",
            };
        }

        foreach (var parameter in declared.OfType<ParameterShape>())
        {
            operation.Parameters.Add(
                new OpenApiParameter
                {
                    Name = parameter.Name,
                    In = parameter.InHeader ? ParameterLocation.Header : ParameterLocation.Query,
                    Description = parameter.Description,
                    Schema = schemas.Of(parameter.Type),
                }
            );
        }
    }

    private OpenApiResponse Describe(ReplyShape reply, ReplyWords? words)
    {
        var response = new OpenApiResponse
        {
            Description = words?.Description ?? ReasonPhrases.GetReasonPhrase(reply.Status),
        };
        if (reply.Body is not null)
        {
            var example = words?.Example is { } name ? Examples.Named(name) : null;
            response.Content = schemas.Content(reply.MediaType, reply.Body, example: example);
        }

        return response;
    }

    private OpenApiResponse Describe(ErrorCode[] codes)
    {
        var first = codes[0];
        var example = JsonSerializer.SerializeToNode(
            Replies.AsProblem(first.Refuse(first.Meaning)),
            AuctionJson.Options
        );
        var response = new OpenApiResponse
        {
            Description = string.Join('\n', codes.Select(code => $"- `{code.Name}`: {code.Meaning}")),
            Content = schemas.Content(Replies.ProblemMediaType, typeof(Problem), example: example),
        };
        if (first.Kind is RefusalKind.RateLimited or RefusalKind.Unavailable)
        {
            response.Headers = new Dictionary<string, IOpenApiHeader>
            {
                ["Retry-After"] = new OpenApiHeader
                {
                    Description = "Seconds to wait.",
                    Schema = schemas.Of(typeof(int)),
                },
            };
        }

        return response;
    }
}
