--
-- PostgreSQL database dump
--

\restrict UIFxfE7Crpqinmse9hn6Drb6NmgNp3KhRQtxeGSyBIWuZkNB9dS0DaYzSMOx8LC

-- Dumped from database version 15.18 (Debian 15.18-0+deb12u1)
-- Dumped by pg_dump version 15.18 (Debian 15.18-0+deb12u1)

SET statement_timeout = 0;
SET lock_timeout = 0;
SET idle_in_transaction_session_timeout = 0;
SET client_encoding = 'UTF8';
SET standard_conforming_strings = on;
SELECT pg_catalog.set_config('search_path', '', false);
SET check_function_bodies = false;
SET xmloption = content;
SET client_min_messages = warning;
SET row_security = off;

SET default_tablespace = '';

SET default_table_access_method = heap;

--
-- Name: rolesmith_head; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.rolesmith_head (
    version integer NOT NULL,
    policy text NOT NULL,
    id text NOT NULL,
    revision bigint NOT NULL
);


--
-- Name: rolesmith_log; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.rolesmith_log (
    revision bigint NOT NULL,
    entry text NOT NULL
);


--
-- Name: rolesmith_rows; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.rolesmith_rows (
    key text NOT NULL COLLATE pg_catalog."C",
    value text NOT NULL
);


--
-- Data for Name: rolesmith_head; Type: TABLE DATA; Schema: public; Owner: -
--

INSERT INTO public.rolesmith_head VALUES (1, 'library', '0b5e3043-89c6-4224-bb2f-2217e7e613a0', 7);


--
-- Data for Name: rolesmith_log; Type: TABLE DATA; Schema: public; Owner: -
--

INSERT INTO public.rolesmith_log VALUES (1, '{"add":[{"subject":{"type":"user","id":"ana"},"relation":"member","resource":"team:staff"},{"subject":{"type":"user","id":"ivo"},"relation":"member","resource":"team:interns"},{"subject":{"type":"team","id":"interns","relation":"member"},"relation":"member","resource":"team:staff"},{"subject":{"type":"user","id":"kim"},"relation":"keeper","resource":"shelf:main"},{"subject":{"type":"team","id":"staff","relation":"member"},"relation":"visitor","resource":"shelf:main"},{"subject":{"type":"shelf","id":"annex"},"relation":"shelf","resource":"book:atlas"},{"subject":{"type":"user","id":"ada"},"relation":"author","resource":"book:atlas"},{"subject":{"type":"user","id":"zoë#1"},"relation":"reader","resource":"book:atlas"},{"subject":{"type":"user","id":"tim"},"relation":"reader","resource":"book:atlas","condition":{"name":"expires","values":{"until":"2030-01-01T00:00:00Z"}}},{"subject":{"type":"user","id":"rae"},"relation":"reviewer","resource":"book:atlas","condition":{"name":"condition_2","values":{"last":2}}},{"subject":{"type":"team","id":"interns","relation":"member"},"relation":"barred","resource":"book:atlas"},{"subject":{"type":"user","id":"max"},"relation":"author","resource":"book:atlas"}],"remove":[],"roles":[["custom/lender",{"includedPermissions":["shelves.lend"]}],["closer",{"statements":[{"effect":"allow","actions":["loan:close"],"resources":["branch:*"]}]}],["temp",{"statements":[{"effect":"allow","actions":["*"],"resources":["*"]}]}]],"resources":[{"name":"team:staff","revision":1,"auditConfigs":[]},{"name":"team:interns","revision":1,"auditConfigs":[]},{"name":"shelf:main","revision":1,"auditConfigs":[]},{"name":"book:atlas","revision":1,"auditConfigs":[]},{"name":"shelf:annex","revision":1,"auditConfigs":[]}],"deleted":[]}');
INSERT INTO public.rolesmith_log VALUES (2, '{"add":[{"subject":{"type":"shelf","id":"main"},"relation":"parent","resource":"shelf:annex"}],"remove":[],"roles":[],"resources":[{"name":"shelf:annex","revision":2,"auditConfigs":[]}],"deleted":[]}');
INSERT INTO public.rolesmith_log VALUES (3, '{"add":[{"subject":{"type":"user","id":"lea"},"relation":"custom/lender","resource":"shelf:annex"},{"subject":{"type":"user","id":"cel"},"relation":"visitor","resource":"shelf:annex","condition":{"clauses":[[{"attribute":"request.time","operator":"<","value":4102444800000},{"attribute":"resource.name","operator":"endsWith","value":"/annex"}],[{"attribute":"request.time","operator":"<","value":4102444800000},{"attribute":"resource.name","operator":"==","value":"shelves/attic"}]],"expression":"request.time < timestamp(\"2100-01-01T00:00:00Z\") && (resource.name.endsWith(\"/annex\") || resource.name == \"shelves/attic\")","title":"This century"}}],"remove":[],"roles":[],"resources":[{"name":"shelf:annex","revision":3,"auditConfigs":[{"service":"allServices","auditLogConfigs":[{"logType":"DATA_READ"}]}]}],"deleted":[]}');
INSERT INTO public.rolesmith_log VALUES (4, '{"add":[],"remove":[],"roles":[],"resources":[{"name":"shelf:empty","revision":4,"auditConfigs":[]}],"deleted":[]}');
INSERT INTO public.rolesmith_log VALUES (5, '{"add":[{"subject":{"type":"user","id":"max"},"relation":"keeper","resource":"shelf:gone"}],"remove":[],"roles":[],"resources":[{"name":"shelf:gone","revision":5,"auditConfigs":[]}],"deleted":[]}');
INSERT INTO public.rolesmith_log VALUES (6, '{"add":[],"remove":[{"subject":{"type":"user","id":"max"},"relation":"keeper","resource":"shelf:gone"}],"roles":[],"resources":[],"deleted":["shelf:gone"]}');
INSERT INTO public.rolesmith_log VALUES (7, '{"add":[{"subject":{"type":"user"},"relation":"reader","resource":"book:flyer"},{"subject":{"type":"user","id":"eve"},"relation":"barred","resource":"book:flyer"}],"remove":[{"subject":{"type":"user","id":"max"},"relation":"author","resource":"book:atlas"}],"roles":[["temp",null]],"resources":[{"name":"book:flyer","revision":7,"auditConfigs":[]},{"name":"book:atlas","revision":7,"auditConfigs":[]}],"deleted":[]}');


--
-- Data for Name: rolesmith_rows; Type: TABLE DATA; Schema: public; Owner: -
--

INSERT INTO public.rolesmith_rows VALUES ('A9JGi2XEIksLwIaks5eEYmjzMjMt3A9aM1Hh4SRHTHc', '{"fact":{"subject":{"type":"user","id":"ana"},"relation":"member","resource":"team:staff"}}');
INSERT INTO public.rolesmith_rows VALUES ('bDUVLAgtRBR4kk4ysoloZJ54GeOyEFjaHse6-v7otM0', '{"fact":{"subject":{"type":"user","id":"ivo"},"relation":"member","resource":"team:interns"}}');
INSERT INTO public.rolesmith_rows VALUES ('5T3svS4j1_Gmw3JRbY7pzaXLpBt2tmlYVyMq3KtkkfE', '{"fact":{"subject":{"type":"team","id":"interns","relation":"member"},"relation":"member","resource":"team:staff"}}');
INSERT INTO public.rolesmith_rows VALUES ('xC2fRjPlk4vwuY1kCqlyxrhlIbux66BOYHl34LK9tmw', '{"fact":{"subject":{"type":"user","id":"kim"},"relation":"keeper","resource":"shelf:main"}}');
INSERT INTO public.rolesmith_rows VALUES ('Rz_uWLxNcER0CDKJjfCz8nT5I2a3PS3dmmeemMa3Fwk', '{"fact":{"subject":{"type":"team","id":"staff","relation":"member"},"relation":"visitor","resource":"shelf:main"}}');
INSERT INTO public.rolesmith_rows VALUES ('_7_9uGo6e3_al-Y8kf-0J19LRTO7nwnNN_CeJ2pqXY4', '{"fact":{"subject":{"type":"shelf","id":"annex"},"relation":"shelf","resource":"book:atlas"}}');
INSERT INTO public.rolesmith_rows VALUES ('9h6esWvs6AvKsMpbuzPag71G86qb6zFMFQBGNGK9ReA', '{"fact":{"subject":{"type":"user","id":"ada"},"relation":"author","resource":"book:atlas"}}');
INSERT INTO public.rolesmith_rows VALUES ('6wAUBlND-lBFDDwy7TWNp5kVaz4zrlC4jBAnAmr9tX8', '{"fact":{"subject":{"type":"user","id":"zoë#1"},"relation":"reader","resource":"book:atlas"}}');
INSERT INTO public.rolesmith_rows VALUES ('MOdp1LpeAOir3NUVT1q3KlJyDAXvtfkO20I6naD11L0', '{"fact":{"subject":{"type":"user","id":"tim"},"relation":"reader","resource":"book:atlas","condition":{"name":"expires","values":{"until":"2030-01-01T00:00:00Z"}}}}');
INSERT INTO public.rolesmith_rows VALUES ('tBMb3pcFZvQOvFGJ0Lro45bZojFcVwdc2yAStWywg3I', '{"fact":{"subject":{"type":"user","id":"rae"},"relation":"reviewer","resource":"book:atlas","condition":{"name":"condition_2","values":{"last":2}}}}');
INSERT INTO public.rolesmith_rows VALUES ('hrwfbJTdL-Px4Kf8D5aNA7cgspBPBLOFdg_I7frjJ_4', '{"fact":{"subject":{"type":"team","id":"interns","relation":"member"},"relation":"barred","resource":"book:atlas"}}');
INSERT INTO public.rolesmith_rows VALUES ('5YRqU_sY8A2vxzRI4Oki4VJzdCbQ56w3FminBkD_3ZM', '{"role":["custom/lender",{"includedPermissions":["shelves.lend"]}]}');
INSERT INTO public.rolesmith_rows VALUES ('Z3zs8CMeYcOqWG5HIR6tRvjYn_gOhNwsscCgmE7vIyU', '{"role":["closer",{"statements":[{"effect":"allow","actions":["loan:close"],"resources":["branch:*"]}]}]}');
INSERT INTO public.rolesmith_rows VALUES ('Z6TlfHusR7Q4Hzo06sOktqMVTf4udxklu0fUXRcx7bw', '{"resource":{"name":"team:staff","revision":1,"auditConfigs":[]}}');
INSERT INTO public.rolesmith_rows VALUES ('UWgs4HniXJcY6mNEHabBll2mM5rsy81_jAxpJLTH2-c', '{"resource":{"name":"team:interns","revision":1,"auditConfigs":[]}}');
INSERT INTO public.rolesmith_rows VALUES ('utt2bWBOqJxVW_is9xyA9z24zQDdnlk96CI_glFDK1o', '{"resource":{"name":"shelf:main","revision":1,"auditConfigs":[]}}');
INSERT INTO public.rolesmith_rows VALUES ('00xaxTF-Bx-VbMcMLAzhkl0w8kvyqXGXovfI0T4DNoY', '{"fact":{"subject":{"type":"shelf","id":"main"},"relation":"parent","resource":"shelf:annex"}}');
INSERT INTO public.rolesmith_rows VALUES ('k1Ln5lKAsw-5frglOw6Dvj8gb9KrdggOuEpxzJByAJg', '{"fact":{"subject":{"type":"user","id":"lea"},"relation":"custom/lender","resource":"shelf:annex"}}');
INSERT INTO public.rolesmith_rows VALUES ('9OcDecnVODa2tgQAz01HThnkEJBLQeux1ll92X9bz9E', '{"fact":{"subject":{"type":"user","id":"cel"},"relation":"visitor","resource":"shelf:annex","condition":{"clauses":[[{"attribute":"request.time","operator":"<","value":4102444800000},{"attribute":"resource.name","operator":"endsWith","value":"/annex"}],[{"attribute":"request.time","operator":"<","value":4102444800000},{"attribute":"resource.name","operator":"==","value":"shelves/attic"}]],"expression":"request.time < timestamp(\"2100-01-01T00:00:00Z\") && (resource.name.endsWith(\"/annex\") || resource.name == \"shelves/attic\")","title":"This century"}}}');
INSERT INTO public.rolesmith_rows VALUES ('-LLM3_PPS3qmbNeHPEN3l5yQo5VpzmiVBGNoizAG-Ks', '{"resource":{"name":"shelf:annex","revision":3,"auditConfigs":[{"service":"allServices","auditLogConfigs":[{"logType":"DATA_READ"}]}]}}');
INSERT INTO public.rolesmith_rows VALUES ('eOIkZ_2gAWNxPP7Dy8W4rSBWgJKiSRCPt-Zs2j8nvGM', '{"resource":{"name":"shelf:empty","revision":4,"auditConfigs":[]}}');
INSERT INTO public.rolesmith_rows VALUES ('QGkFQ4DD3sjUw2I3peOKOziA4kmGHz8hHA23q6GNCK4', '{"fact":{"subject":{"type":"user"},"relation":"reader","resource":"book:flyer"}}');
INSERT INTO public.rolesmith_rows VALUES ('WBsz-eQ1VviyXLUywfdiU51K4CWm4W2wEWGoFOdQWFE', '{"fact":{"subject":{"type":"user","id":"eve"},"relation":"barred","resource":"book:flyer"}}');
INSERT INTO public.rolesmith_rows VALUES ('VjMgYtwFUYS_MHL1F4t4J223LvMZf559QpYgfEuUwgY', '{"resource":{"name":"book:flyer","revision":7,"auditConfigs":[]}}');
INSERT INTO public.rolesmith_rows VALUES ('xOaOIGDbb1T5FC3Zcl5mIztuMbnJbHNvyVcW3a_7444', '{"resource":{"name":"book:atlas","revision":7,"auditConfigs":[]}}');


--
-- Name: rolesmith_log rolesmith_log_pkey; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.rolesmith_log
    ADD CONSTRAINT rolesmith_log_pkey PRIMARY KEY (revision);


--
-- Name: rolesmith_rows rolesmith_rows_pkey; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.rolesmith_rows
    ADD CONSTRAINT rolesmith_rows_pkey PRIMARY KEY (key);


--
-- PostgreSQL database dump complete
--

\unrestrict UIFxfE7Crpqinmse9hn6Drb6NmgNp3KhRQtxeGSyBIWuZkNB9dS0DaYzSMOx8LC

