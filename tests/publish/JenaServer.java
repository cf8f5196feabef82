// Jena's engine and its TDB2 database behind Fuseki's addresses, since Debian has no Fuseki.
// Usage: java JenaServer.java FOLDER PORT

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.URLDecoder;
import java.nio.charset.StandardCharsets;
import org.apache.jena.query.*;
import org.apache.jena.rdf.model.Model;
import org.apache.jena.riot.Lang;
import org.apache.jena.riot.RDFDataMgr;
import org.apache.jena.tdb2.TDB2Factory;
import org.apache.jena.update.UpdateAction;

public class JenaServer {
    static Dataset dataset;

    public static void main(String[] arguments) throws IOException {
        dataset = TDB2Factory.connectDataset(arguments[0]);
        var address = new InetSocketAddress("127.0.0.1", Integer.parseInt(arguments[1]));
        var server = HttpServer.create(address, 0);
        server.createContext("/ds/", JenaServer::answer);
        server.start();
    }

    static void answer(HttpExchange exchange) throws IOException {
        byte[] body = exchange.getRequestBody().readAllBytes();
        String form = new String(body, StandardCharsets.UTF_8);
        var reply = new ByteArrayOutputStream();
        int status = 200;
        try {
            switch (exchange.getRequestURI().getPath()) {
                case "/ds/data" -> dataset.executeWrite(() -> load(exchange, body));
                case "/ds/update" ->
                    dataset.executeWrite(() -> UpdateAction.parseExecute(value(form), dataset));
                default -> dataset.executeRead(() -> query(exchange, value(form), reply));
            }
        } catch (RuntimeException error) {
            status = 400;
            reply.write(error.toString().getBytes(StandardCharsets.UTF_8));
        }
        exchange.sendResponseHeaders(status, reply.size() == 0 ? -1 : reply.size());
        reply.writeTo(exchange.getResponseBody());
        exchange.close();
    }

    static void load(HttpExchange exchange, byte[] turtle) {
        Model graph = dataset.getNamedModel(value(exchange.getRequestURI().getRawQuery()));
        if (exchange.getRequestMethod().equals("PUT")) graph.removeAll();
        RDFDataMgr.read(graph, new ByteArrayInputStream(turtle), Lang.TURTLE);
    }

    static void query(HttpExchange exchange, String sparql, ByteArrayOutputStream reply) {
        try (var execution = QueryExecutionFactory.create(sparql, dataset)) {
            if (execution.getQuery().isConstructType())
                RDFDataMgr.write(reply, execution.execConstruct(), Lang.NTRIPLES);
            else if (execution.getQuery().isAskType()) execution.execAsk();
            else if (exchange.getRequestHeaders().getFirst("Accept").contains("csv"))
                ResultSetFormatter.outputAsCSV(reply, execution.execSelect());
            else ResultSetFormatter.outputAsJSON(reply, execution.execSelect());
        }
    }

    /** The value of a form's only field. */
    static String value(String form) {
        return URLDecoder.decode(form.substring(form.indexOf('=') + 1), StandardCharsets.UTF_8);
    }
}
